/* The names that bodies have had. We keep copies, since a name outlives its particle, and may belong to
 * another simulation or to a Python object. */
#ifndef RP_NAMES_H
#define RP_NAMES_H

#include "run.h"

/* Appends "serial name" and a zero to run->names, unless the name is NULL or the body's present one. */
RP_EXPORT bool rp_name_body(struct rp_run *run, struct rp_body *body, const char *name);

/* The body's latest name, or NULL. */
static inline const char *rp_name_of(const struct rp_run *run, const struct rp_body *body) {
    return body->name ? (const char *)run->names.data + body->name : NULL;
}

/* 0 for NULL, and for nothing else. */
uint64_t rp_hash_of_name(const char *name);

#endif

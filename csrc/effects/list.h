/* All the effects. */
#ifndef RP_LIST_H
#define RP_LIST_H

#include "effect.h"

/* In the order in which they act on a body. Ends with NULL. */
RP_EXPORT extern const struct rp_effect *const rp_effects[];

static inline const struct rp_effect *rp_effect_of(const struct rp_attached *attached) {
    return rp_effects[attached->kind];
}

/* The bit of a planet's doubts at which those of one kind of effect start, and what a bit that is set means. */
int rp_first_doubt(int64_t kind);
const char *rp_doubt_text(int bit);

/* Its rates come from Python, and so on a schedule of their own. */
bool rp_is_custom(const struct rp_attached *attached);

bool rp_is_pebble_accretion(const struct rp_attached *attached);

#endif

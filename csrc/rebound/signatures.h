/* The functions that Python calls, as text from which it declares them. */
#ifndef RP_SIGNATURES_H
#define RP_SIGNATURES_H

#include "base/export.h"

struct rp_signature {
    const char *name, *result, *arguments;
};

/* Each ends with an entry of zeros. The second lists the functions of rebound_pebbles.h. */
RP_EXPORT extern const struct rp_signature rp_signatures[], rp_formula_signatures[];

#endif

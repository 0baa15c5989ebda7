/* The builds of the vector code that this processor can run. */
#ifndef RP_BUILDS_H
#define RP_BUILDS_H

#include "base/export.h"
#include "pebbles/span.h"

/* The fastest is number 0. Returns NULL past the last. */
RP_EXPORT const struct rp_build *rp_available_build(size_t number);
RP_EXPORT const char *rp_target_name(const struct rp_build *build);

RP_EXPORT bool rp_formula_arrays(const struct rp_build *build, const char *name, int n_inputs,
                                 const double *const *inputs, unsigned varying, size_t n, double *results);

#endif

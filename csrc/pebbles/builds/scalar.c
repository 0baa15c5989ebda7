/* One lane at a time: the yardstick for the vector builds. */
#include "scalar.h"

/* The kernel joins its masks with & and |, which here are plain truth values. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wbitwise-instead-of-logical"
#endif

#define RP_WIDTH 1
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_build rp_scalar_build = {"scalar", fly, evaluate_formula};

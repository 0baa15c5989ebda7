/* One lane at a time: the yardstick for the vector builds. */
#include "scalar.h"

#define RP_WIDTH 1
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_build rp_scalar_build = {"scalar", fly, evaluate_formula};

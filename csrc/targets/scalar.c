/* One lane at a time: the yardstick for the vector builds. */
#define RP_WIDTH 1
#include "kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_target rp_scalar_target = {"scalar", fly, evaluate_formula};

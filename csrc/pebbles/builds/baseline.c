/* Two lanes in the compiler's portable vectors, for any processor. */
#include "baseline.h"

#define RP_WIDTH 2
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_build rp_baseline_build = {"baseline", fly, evaluate_formula};

/* Two lanes, which every x86-64 (SSE2) and aarch64 (NEON) processor has. */
#define RP_WIDTH 2
#include "kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_target rp_baseline_target = {"baseline", fly, evaluate_formula};

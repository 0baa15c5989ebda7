/* Two lanes, which every x86-64 (SSE2) and aarch64 (NEON) processor has. */
#include "baseline.h"

#define RP_WIDTH 2
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_build rp_baseline_build = {"baseline", fly, evaluate_formula};

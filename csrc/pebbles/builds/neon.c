/* Two lanes with NEON's own instructions, for every aarch64 processor. */
#include "neon.h"

#ifdef __aarch64__
#define RP_WIDTH 2
#define RP_NEON
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

const struct rp_build rp_neon_build = {"neon", fly, evaluate_formula};
#endif

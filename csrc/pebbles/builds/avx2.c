/* Four lanes with fused multiply-add, for x86-64 processors since about 2013. */
#include "avx2.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define RP_WIDTH 4
#define RP_AVX2
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const struct rp_build rp_avx2_build = {"avx2", fly, evaluate_formula};
#endif

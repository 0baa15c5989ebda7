/* Eight lanes, for x86-64 processors with AVX-512. */
#ifdef __x86_64__
#include <immintrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,fma")
#endif

#define RP_WIDTH 8
#define RP_AVX512
#include "kernel/worker.h"
#include "physics/formula_arrays.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const struct rp_target rp_avx512_target = {"avx512", fly, evaluate_formula};
#endif

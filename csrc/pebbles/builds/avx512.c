/* Eight lanes, for x86-64 processors with AVX-512. */
#include "avx512.h"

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
#include "pebbles/kernel/worker.h"
#include "physics/formula_arrays.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const struct rp_build rp_avx512_build = {"avx512", fly, evaluate_formula};
#endif

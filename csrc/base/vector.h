/* `vec`: RP_WIDTH doubles that share every operation. Code written on it compiles once for
 * each instruction set in pebbles/builds, and as plain scalar code everywhere else. */
#ifndef RP_VECTOR_H
#define RP_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef RP_WIDTH
#define RP_WIDTH 1
#endif
#if defined(RP_AVX2) || defined(RP_AVX512)
#include <immintrin.h>
#elif defined(RP_NEON)
#include <arm_neon.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define EACH_LANE(l) for (int l = 0; l < RP_WIDTH; l++)

/* A `mask` is the result of a comparison. Combine masks with & and |, negate them with `vnot`. */
#if RP_WIDTH == 1
typedef double vec;
typedef int64_t mask;
typedef uint64_t vbits;
#define LANE(v, l) ((&(v))[l])
#else
typedef double vec __attribute__((vector_size(8 * RP_WIDTH)));
typedef __typeof__((vec){0} < (vec){0}) mask;
typedef uint64_t vbits __attribute__((vector_size(8 * RP_WIDTH)));
#define LANE(v, l) ((v)[l])
#endif

INLINE vec splat(double x) { return x - (vec){0}; }
INLINE mask vnot(mask m) { return m == 0; }

INLINE vbits to_bits(vec x) {
    vbits bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE vec from_bits(vbits bits) {
    vec x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

INLINE vec choose(mask m, vec yes, vec no) {
#if RP_WIDTH == 1
    return m ? yes : no;
#elif defined(RP_AVX2)
    return _mm256_blendv_pd(no, yes, (__m256d)m);
#elif defined(RP_AVX512)
    return _mm512_mask_blend_pd(_mm512_movepi64_mask((__m512i)m), no, yes);
#elif defined(RP_NEON)
    return vbslq_f64((uint64x2_t)m, yes, no);
#else
    return (vec)(((mask)yes & m) | ((mask)no & ~m));
#endif
}

/* Bit l is set if lane l is true. */
INLINE unsigned lane_bits(mask m) {
#ifdef RP_AVX2
    return (unsigned)_mm256_movemask_pd((__m256d)m);
#elif defined(RP_AVX512)
    return _mm512_movepi64_mask((__m512i)m);
#elif defined(RP_NEON)
    return (unsigned)vaddvq_u64((uint64x2_t)m & (uint64x2_t){1, 2});
#else
    unsigned bits = 0;
    EACH_LANE(l) bits |= (unsigned)(LANE(m, l) & 1) << l;
    return bits;
#endif
}

/* vmin and vmax return `b` where either is NaN. */
#ifdef RP_AVX2
INLINE vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
INLINE vec vsqrt(vec x) { return _mm256_sqrt_pd(x); }
#elif defined(RP_AVX512)
INLINE vec vmin(vec a, vec b) { return _mm512_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
INLINE vec vsqrt(vec x) { return _mm512_sqrt_pd(x); }
#else
INLINE vec vmin(vec a, vec b) { return choose(a < b, a, b); }
INLINE vec vmax(vec a, vec b) { return choose(a > b, a, b); }
INLINE vec vsqrt(vec x) {
#ifdef RP_NEON
    return vsqrtq_f64(x);
#else
    EACH_LANE(l) LANE(x, l) = sqrt(LANE(x, l));
    return x;
#endif
}
#endif

/* The low 32 bits of each lane, times `factor`. */
INLINE vbits low_half_times(vbits x, uint32_t factor) {
#ifdef RP_AVX2
    return (vbits)_mm256_mul_epu32((__m256i)x, _mm256_set1_epi64x(factor));
#elif defined(RP_NEON)
    return (vbits)vmull_n_u32(vmovn_u64((uint64x2_t)x), factor);
#else
    return (x & UINT32_MAX) * factor;
#endif
}

INLINE vec vabs(vec x) { return from_bits(to_bits(x) & (UINT64_MAX >> 1)); }
INLINE vec square(vec x) { return x * x; }
INLINE vec cube(vec x) { return x * x * x; }

/* Each lane has its own table of `n` rows of four coefficients, `offset` doubles past
 * `tables[lane]`. Evaluates the four columns as polynomials in that lane's `x`. */
INLINE void polynomial_columns(const double *const tables[RP_WIDTH], int offset, int n, vec x, vec columns[4]) {
#ifdef RP_AVX2
    /* Whole-row loads and one transposition cost far less than gathers. */
    const vec each[4] = {_mm256_permute4x64_pd(x, 0x00), _mm256_permute4x64_pd(x, 0x55), _mm256_permute4x64_pd(x, 0xaa),
                         _mm256_permute4x64_pd(x, 0xff)};
    vec sum[4];
    EACH_LANE(l) {
        const double *rows = tables[l] + offset;
        sum[l] = _mm256_loadu_pd(rows + 4 * (n - 1));
        for (int k = n - 2; k >= 0; k--) sum[l] = sum[l] * each[l] + _mm256_loadu_pd(rows + 4 * k);
    }
    const vec even01 = _mm256_unpacklo_pd(sum[0], sum[1]), odd01 = _mm256_unpackhi_pd(sum[0], sum[1]);
    const vec even23 = _mm256_unpacklo_pd(sum[2], sum[3]), odd23 = _mm256_unpackhi_pd(sum[2], sum[3]);
    columns[0] = _mm256_permute2f128_pd(even01, even23, 0x20);
    columns[1] = _mm256_permute2f128_pd(odd01, odd23, 0x20);
    columns[2] = _mm256_permute2f128_pd(even01, even23, 0x31);
    columns[3] = _mm256_permute2f128_pd(odd01, odd23, 0x31);
#elif defined(RP_AVX512)
    /* The same, with lanes l and l + 4 in the two halves of a vector. */
    const vec each[4] = {_mm512_permutex_pd(x, 0x00), _mm512_permutex_pd(x, 0x55), _mm512_permutex_pd(x, 0xaa),
                         _mm512_permutex_pd(x, 0xff)};
    vec sum[4];
    for (int l = 0; l < 4; l++)
        for (int k = n - 1; k >= 0; k--) {
            const vec low = _mm512_castpd256_pd512(_mm256_loadu_pd(tables[l] + offset + 4 * k));
            const vec row = _mm512_insertf64x4(low, _mm256_loadu_pd(tables[l + 4] + offset + 4 * k), 1);
            sum[l] = k == n - 1 ? row : sum[l] * each[l] + row;
        }
    const vec even01 = _mm512_unpacklo_pd(sum[0], sum[1]), odd01 = _mm512_unpackhi_pd(sum[0], sum[1]);
    const vec even23 = _mm512_unpacklo_pd(sum[2], sum[3]), odd23 = _mm512_unpackhi_pd(sum[2], sum[3]);
    const __m512i first = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), second = first + 2;
    columns[0] = _mm512_permutex2var_pd(even01, first, even23);
    columns[1] = _mm512_permutex2var_pd(odd01, first, odd23);
    columns[2] = _mm512_permutex2var_pd(even01, second, even23);
    columns[3] = _mm512_permutex2var_pd(odd01, second, odd23);
#elif defined(RP_NEON)
    /* The same, with half a row in a vector. */
    for (int c = 0; c < 4; c += 2) {
        vec sum[2];
        EACH_LANE(l) {
            const double *rows = tables[l] + offset + c;
            sum[l] = vld1q_f64(rows + 4 * (n - 1));
            for (int k = n - 2; k >= 0; k--) sum[l] = vfmaq_n_f64(vld1q_f64(rows + 4 * k), sum[l], x[l]);
        }
        columns[c] = vzip1q_f64(sum[0], sum[1]);
        columns[c + 1] = vzip2q_f64(sum[0], sum[1]);
    }
#else
    for (int c = 0; c < 4; c++) {
        vec sum = splat(0), coefficient = splat(0);
        for (int k = n - 1; k >= 0; k--) {
            EACH_LANE(l) LANE(coefficient, l) = tables[l][offset + 4 * k + c];
            sum = k == n - 1 ? coefficient : sum * x + coefficient;
        }
        columns[c] = sum;
    }
#endif
}

#endif

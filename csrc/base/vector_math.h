/* Elementary functions on `vec`, which libm does not offer portably. */
#ifndef RP_VECTOR_MATH_H
#define RP_VECTOR_MATH_H

#include "vector.h"

/* Adding this leaves the nearest integer in the low bits of the mantissa. */
#define ROUNDER 0x1.8p52

INLINE vec vround(vec x) { return (x + ROUNDER) - ROUNDER; }

/* The same angle in [-pi, pi]. */
INLINE vec wrap_angle(vec angle) { return angle - 2 * M_PI * vround(angle * (0.5 / M_PI)); }

/* For |angle| <= pi, from minimax polynomials for sqrt(2) times the sine and cosine of the half angle. Good to 7e-11 at
 * worst, and to rounding error near zero, where close encounters happen. */
INLINE void vsincos(vec angle, vec *sine, vec *cosine) {
    const vec u = angle * angle, u2 = u * u;
    const vec s = angle * ((M_SQRT1_2 - u * 0.029462782443019864) +
                           u2 * ((3.6828465645933885e-4 - u * 2.1921198561411544e-6) +
                                 u2 * (7.602121241888732e-9 - u * 1.6466951391435417e-11)));
    const vec c = (M_SQRT2 - u * 0.17677669528934817) +
                  u2 * ((3.6828478042988657e-3 - u * 3.0690389038866856e-5) +
                        u2 * ((1.3700785073657907e-7 - u * 3.8014807205469525e-10) + u2 * 6.877700361840366e-13));
    *sine = s * c;
    *cosine = 1 - s * s;
}

#if RP_WIDTH == 1
INLINE vec vexp(vec x) { return exp(x); }
INLINE vec vexpm1(vec x) { return expm1(x); }
#else
/* exp(x) = scale * (1 + *fraction), for x <= 0. */
INLINE vec split_exp(vec x, vec *fraction) {
    const vec shifted = vmax(splat(-709), x) * M_LOG2E + ROUNDER, n = shifted - ROUNDER;
    const vec r = vmax(splat(-709), x) - n * 0x1.62e42feep-1 - n * 0x1.a39ef35793c76p-33;
    const vec r2 = r * r, r4 = r2 * r2;
    *fraction = r + r2 * ((1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120)) +
                          r4 * ((1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880)) +
                                r4 * (1. / 3628800 + r * (1. / 39916800) + r2 * (1. / 479001600))));
    return from_bits((to_bits(shifted) + 1023) << 52);
}

INLINE vec vexp(vec x) {
    vec fraction;
    const vec scale = split_exp(x, &fraction);
    return scale + scale * fraction;
}

INLINE vec vexpm1(vec x) {
    vec fraction;
    const vec scale = split_exp(x, &fraction);
    return (scale - 1) + scale * fraction;
}
#endif

/* A double's bits are nearly its logarithm, so a third of them (summed from shifts) stands for a cube root. */
INLINE vbits third_of_bits(vec x) {
    vbits third = (to_bits(x) >> 2) + (to_bits(x) >> 4);
    third += third >> 4;
    third += third >> 8;
    return third + (third >> 16);
}

/* For x >= 0, to 4%. */
INLINE vec rough_cbrt(vec x) { return from_bits(0x2a9f7893782da1ce + third_of_bits(x)); }

/* For x >= 0. From a guess of x^(-1/3), two fourth-order corrections finish it without a division. */
INLINE vec vcbrt(vec x) {
    vec y = from_bits(0x553ef0ff289dd796 - third_of_bits(x));
    for (int i = 0; i < 2; i++) {
        const vec miss = 1 - (x * y) * (y * y);
        y += (y * miss) * ((1. / 3 + miss * (2. / 9)) + miss * miss * (14. / 81 + miss * (35. / 243)));
    }
    return (x * y) * y;
}

INLINE vec vlog(vec x) {
    EACH_LANE(l) LANE(x, l) = log(LANE(x, l));
    return x;
}

#endif

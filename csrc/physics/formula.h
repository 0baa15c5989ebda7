/* The fits of Liu & Ormel (2018), "Paper I", and Ormel & Liu (2018), "Paper II", and the
 * isolation masses. Speeds are in units of the Kepler speed, lengths of the orbit's radius and
 * masses of the star's. docs/formula.md has the equations. */
#ifndef RP_FORMULA_H
#define RP_FORMULA_H

#include "base/vector_math.h"

/* Keeps 0/0 out of limits such as q = 0 and alpha = 0. */
#define TINY 1e-290
#define EARTH_OVER_SUN (3.986004e14 / 1.3271244e20)

/* A second copy with fused multiply-add, which the loader picks where it can, is about 15% faster. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FUSED __attribute__((target_clones("fma", "default")))
#else
#define FUSED
#endif

#if RP_WIDTH == 1
/* 1 - exp(-x). The [7/7] Padé form of exp is exact to rounding up to 1, and far quicker than libm's expm1. */
INLINE vec saturation(vec x) {
    if (x > 1) return 1 - exp(-x);
    const vec x2 = x * x, x4 = x2 * x2;
    const vec even = (17297280 + 1995840 * x2) + x4 * (25200 + 56 * x2);
    const vec odd = x * ((8648640 + 277200 * x2) + x4 * (1512 + x2));
    return 2 * odd / (even + odd);
}
#else
INLINE vec saturation(vec x) { return 0 - vexpm1(-x); }
#endif

INLINE vec transition_mass(vec eta, vec stokes) { return cube(eta) / stokes; }
INLINE vec transition_velocity(vec q, vec stokes) { return vcbrt(q / stokes); }

INLINE vec headwind_velocity(vec q, vec eta, vec stokes) {
    return eta * cube(eta) / (cube(eta) + 5.7 * q * stokes + TINY);
}

INLINE vec shear_velocity(vec q, vec stokes) { return 0.52 * vcbrt(q * stokes); }

INLINE vec circular_velocity(vec q, vec eta, vec stokes) {
    return headwind_velocity(q, eta, stokes) + shear_velocity(q, stokes);
}

INLINE vec relative_velocity(vec q, vec eta, vec stokes, vec e) {
    return vmax(0.76 * e, circular_velocity(q, eta, stokes));
}

/* -log of the settling fraction. */
INLINE vec settling_exponent(vec q, vec stokes, vec speed) {
    return 0.5 * square(speed) / (square(transition_velocity(q, stokes)) + TINY);
}

INLINE vec settling_fraction(vec q, vec eta, vec stokes, vec e) {
    return vexp(-settling_exponent(q, stokes, relative_velocity(q, eta, stokes, e)));
}

/* The planar rates if all encounters settled, or if none did. */
INLINE vec all_settling_2d(vec q, vec eta, vec stokes, vec speed) {
    return 0.32 * vsqrt(q * speed * stokes) * (1 / (stokes * eta));
}

/* Relative speed times the impact parameter that grazes the surface. */
INLINE vec ballistic_sweep(vec q, vec radius, vec speed2) { return vsqrt(radius * (2 * q + radius * speed2)); }

INLINE vec all_ballistic_2d(vec q, vec eta, vec stokes, vec radius, vec speed2) {
    return ballistic_sweep(q, radius, speed2) * (0.5 / M_PI) * (1 / (stokes * eta));
}

INLINE vec settling_rate_2d(vec q, vec eta, vec stokes, vec e) {
    const vec speed = relative_velocity(q, eta, stokes, e);
    return all_settling_2d(q, eta, stokes, speed) * vexp(-settling_exponent(q, stokes, speed));
}

INLINE vec ballistic_rate_2d(vec q, vec eta, vec stokes, vec e, vec radius) {
    const vec speed = relative_velocity(q, eta, stokes, e);
    return all_ballistic_2d(q, eta, stokes, radius, square(speed)) * saturation(settling_exponent(q, stokes, speed));
}

INLINE vec rate_2d(vec q, vec eta, vec stokes, vec e, vec radius) {
    const vec speed = relative_velocity(q, eta, stokes, e);
    const vec settling = vexp(-settling_exponent(q, stokes, speed));
    return all_settling_2d(q, eta, stokes, speed) * settling +
           all_ballistic_2d(q, eta, stokes, radius, square(speed)) * (1 - settling);
}

INLINE vec settling_radius(vec q, vec eta, vec stokes, vec e) {
    return vsqrt(q * stokes / (relative_velocity(q, eta, stokes, e) + TINY));
}

INLINE vec ballistic_radius(vec q, vec eta, vec stokes, vec e, vec radius) {
    const vec speed = relative_velocity(q, eta, stokes, e);
    return ballistic_sweep(q, radius, square(speed)) / (speed + TINY);
}

/* The index of: headwind, shear, eccentric, ballistic. */
INLINE vec regime(vec q, vec eta, vec stokes, vec e) {
    const vec circular = choose(q < transition_mass(eta, stokes), splat(0), splat(1));
    const vec settling = choose(0.76 * e > circular_velocity(q, eta, stokes), splat(2), circular);
    return choose(relative_velocity(q, eta, stokes, e) > transition_velocity(q, stokes), splat(3), settling);
}

/* alpha h^2 / xi, with xi = 1 + St / (1 + St). */
INLINE vec stirring(vec stokes, vec alpha, vec aspect) {
    return alpha * square(aspect) * (1 + stokes) / (1 + 2 * stokes);
}

INLINE vec pebble_scale_height(vec stokes, vec alpha, vec aspect) {
    return vsqrt(stirring(stokes, alpha, aspect) / (alpha + stokes));
}

/* (planar^-2 + (spatial / height)^-2)^(-1/2), written to hold at height = 0. */
INLINE vec mix(vec planar, vec spatial, vec height2) {
    return planar * spatial / vsqrt(square(spatial) + square(planar) * height2 + TINY);
}

/* `isotropic` is 1, or 0 for turbulence in z alone. */
INLINE vec rate_3d(vec q, vec eta, vec stokes, vec alpha, vec aspect, vec e, vec inc, vec radius, vec isotropic) {
    const vec layer = pebble_scale_height(stokes, alpha, aspect);
    const vec height2 = square(layer) + M_PI / 2 * square(inc) * saturation(inc / (2 * layer + TINY));
    const vec speed_y = relative_velocity(q, eta, stokes, e), speed_z = 0.68 * inc;
    const vec sigma2 = stirring(stokes, alpha, aspect) / (1 + stokes);
    const vec transition2 = square(transition_velocity(q, stokes)) + TINY;
    const vec planar = 1 / (transition2 + 0.33 * sigma2 * isotropic);
    const vec vertical = 1 / (transition2 + 0.33 * sigma2);
    const vec settling = transition2 * planar * vsqrt(transition2 * vertical) *
                         vexp(-0.5 * (square(speed_y) * planar + square(speed_z) * vertical));
    const vec speed2 = square(speed_y) + square(speed_z) + (1 + 2 * isotropic) * sigma2;
    const vec settling_3d = 0.39 * q * square(settling) / eta;
    const vec ballistic_3d = radius * (2 * q + radius * speed2) * (1 - square(settling)) /
                             (4 * vsqrt(2 * M_PI * speed2) * stokes * eta + TINY);
    const vec ballistic_2d = all_ballistic_2d(q, eta, stokes, radius, speed2) * vabs(1 - settling);
    return mix(all_settling_2d(q, eta, stokes, speed_y) * settling, settling_3d, height2) +
           mix(ballistic_2d, vabs(ballistic_3d), height2);
}

/* Lambrechts, Johansen & Morbidelli (2014). */
INLINE vec isolation_mass_lambrechts(vec aspect) { return 20 * EARTH_OVER_SUN * cube(aspect / 0.05); }

/* Bitsch et al. (2018). `pressure_slope` is dlnP/dlnr. */
INLINE vec isolation_mass_bitsch(vec aspect, vec alpha, vec pressure_slope) {
    const vec turbulence = 0.34 * square(square(log(0.001) / vlog(alpha))) + 0.66;
    return 25 * EARTH_OVER_SUN * cube(aspect / 0.05) * turbulence * (1 - (pressure_slope + 2.5) / 6);
}

#endif

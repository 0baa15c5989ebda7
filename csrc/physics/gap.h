/* The gap that a planet opens in the gas: its depth by Kanagawa et al. (2018), and its profile by
 * Duffell (2020). `q` is the planet's mass over the star's. docs/disk-formulas.md has the equations. */
#ifndef RP_GAP_H
#define RP_GAP_H

#include "base/vector_math.h"

/* Stands in for alpha = 0, where any planet empties its gap. */
#define RP_LEAST_ALPHA 1e-30
/* Keeps the high powers of 1 / aspect finite. */
#define RP_LEAST_ASPECT 1e-10

/* Kanagawa's K = q^2 / (alpha h^5). */
INLINE vec gap_parameter(vec q, vec aspect, vec alpha) {
    const vec h = vmax(aspect, splat(RP_LEAST_ASPECT));
    return square(q) / (vmax(alpha, splat(RP_LEAST_ALPHA)) * square(square(h)) * h);
}

/* The surface density at the bottom of the gap, over that without the planet. */
INLINE vec gap_depth(vec parameter) { return 1 / (1 + 0.04 * parameter); }

/* What Duffell's profile needs of a planet and its disk, worked out once for all radii. */
struct gap_shape {
    vec narrowness;      /* D^3 */
    vec strength;        /* 0.45 K / (3 pi) */
    vec over_nonlinear;  /* q / q_n */
    vec over_wide_cubed; /* (q / q_w)^3 */
};

INLINE struct gap_shape gap_shape_of(vec q, vec aspect, vec alpha) {
    const vec h = vmax(aspect, splat(RP_LEAST_ASPECT)), root = vsqrt(vmax(alpha, splat(RP_LEAST_ALPHA)) / h);
    const vec over_nonlinear = q / (1.04 * cube(h));
    return (struct gap_shape){
        .narrowness = cube(7 / (h * vsqrt(h * root * vsqrt(h)))),
        .strength = 0.45 / (3 * M_PI) * gap_parameter(q, aspect, alpha),
        .over_nonlinear = over_nonlinear,
        .over_wide_cubed = cube(over_nonlinear / (34 * root)),
    };
}

/* The surface density over that without the planet, at x = r / a. `slope` gets its derivative
 * dln/dln x, which adds to the pressure's. */
INLINE vec gap_profile(const struct gap_shape *gap, vec x, vec *slope) {
    const vec root = vsqrt(vcbrt(x)), offset = root - 1;
    const vec rise = gap->narrowness * square(square(offset)) * offset;
    const vec inverse = 1 / (1 + rise * offset), felt = vcbrt(inverse); /* felt = q-tilde / q */
    const vec nonlinear = gap->over_nonlinear * felt;
    const vec weak = 1 / vsqrt(vmax(nonlinear, splat(1))), strong = gap->over_wide_cubed * inverse;
    const vec scale = gap->strength * square(felt), profile = 1 / (1 + scale * (weak + strong));
    const vec steepness = choose(nonlinear > 1, 1.5 * weak, 2 * weak) + 5 * strong;
    *slope = (profile * scale * steepness) * (rise * inverse * root) * (1. / 3);
    return profile;
}

INLINE vec gap_profile_at(vec x, vec q, vec aspect, vec alpha) {
    const struct gap_shape gap = gap_shape_of(q, aspect, alpha);
    vec slope;
    return gap_profile(&gap, x, &slope);
}

#endif

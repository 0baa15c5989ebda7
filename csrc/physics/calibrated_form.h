/* The form of our own fit to measured efficiencies: the terms of formula.h with free constants, times a smooth
 * correction. docs/calibrated-fit.md has the equations. */
#ifndef RP_CALIBRATED_FORM_H
#define RP_CALIBRATED_FORM_H

#include "formula.h"

/* A correction is a sum of smooth steps, each along one direction among a few shares between 0 and 1. Its table has
 * a column for each step: a row for each share, then the offset, then the height. */
enum { PLANAR_SHARES = 9, PLANAR_STEPS = 16, LAYER_SHARES = 12, LAYER_STEPS = 8 };

struct calibration {
    /* In the plane. */
    double transition, shear, shear_stokes, epicycle, against_headwind;
    double fast_headwind, fast_shear, fast_epicycle;
    double settling, settling_stokes, ballistic, ballistic_epicycle, single_passage;
    /* Out of it. */
    double tilt_height, tilt_onset, fast_tilt, fast_gusts, ballistic_tilt, settling_3d, settling_3d_stokes,
        ballistic_3d, swing;
    double planar[(PLANAR_SHARES + 2) * PLANAR_STEPS];
    double layer[(LAYER_SHARES + 2) * LAYER_STEPS];
};

/* With one planet at a time, a vector holds four steps instead of one step of several planets. */
#if RP_WIDTH == 1
typedef double steps __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint64_t steps_bits __attribute__((vector_size(32)));
#define STEPS_IN_A_VECTOR 4
#define STEPS_AT(address) (*(const steps *)(address))
#define TOTAL(x) (((x)[0] + (x)[2]) + ((x)[1] + (x)[3]))
#else
typedef vec steps;
typedef vbits steps_bits;
#define STEPS_IN_A_VECTOR 1
#define STEPS_AT(address) splat(*(address))
#define TOTAL(x) (x)
#endif
#define MAGNITUDE(x) ((steps)((steps_bits)(x) & (UINT64_MAX >> 1)))

/* A step is (3x - x^3) / 2 between -1 and 1, and level outside. */
INLINE vec sum_of_steps(const double *table, int n_steps, const vec *shares, int n_shares) {
    steps sum = {0};
#pragma GCC unroll 16
    for (const double *column = table; column < table + n_steps; column += STEPS_IN_A_VECTOR) {
        steps x = STEPS_AT(column + n_shares * n_steps);
#pragma GCC unroll 16
        for (int k = 0; k < n_shares; k++) x += STEPS_AT(column + k * n_steps) * shares[k];
        const steps doubled = MAGNITUDE(x + 1) - MAGNITUDE(x - 1);
        sum += STEPS_AT(column + (n_shares + 1) * n_steps) * doubled * (0.75 - 0.0625 * doubled * doubled);
    }
    return TOTAL(sum);
}

INLINE vec share(vec part, vec rest) { return part / (part + rest); }

/* `dwell` is the time that pebbles take to pass, over that in gas at rest.
 * `flat` promises that inc and alpha are 0, and only saves work. */
INLINE vec calibrated_form(const struct calibration *c, vec q, vec eta, vec stokes, vec e, vec radius, vec inc,
                           vec alpha, vec aspect, vec dwell, bool flat) {
    const vec mass = vcbrt(q), size = vcbrt(stokes), stokes2 = square(stokes);
    const vec inverse_mass = 1 / mass, inverse_drift = dwell / (eta * stokes), slowness2 = square(size * inverse_mass);

    const vec headwind = eta * share(cube(eta), c->transition * q * stokes);
    const vec shear = c->shear * mass * size / (1 + c->shear_stokes * stokes2);
    const vec circular = headwind + shear, epicycle = c->epicycle * e;
    /* An epicycle about as fast as the headwind cancels it for part of the orbit. */
    const vec speed2 = vsqrt(square(square(circular)) +
                             square(epicycle) * (square(epicycle) - c->against_headwind * square(headwind)));
    const vec speed = vsqrt(speed2);

    vec fast = slowness2 *
               (c->fast_headwind * square(headwind) + c->fast_shear * square(shear) + c->fast_epicycle * square(e));
    vec impact2 = square(circular) + square(c->ballistic_epicycle * e), calm = splat(1), gusts2 = splat(0),
        fast_tilt = splat(0);
    if (!flat) {
        gusts2 = stirring(stokes, alpha, aspect) / (1 + stokes);
        calm = 1 / (1 + c->fast_gusts * gusts2 * slowness2);
        fast_tilt = c->fast_tilt * square(inc) * slowness2 * calm;
        impact2 += square(c->ballistic_tilt * inc) + gusts2;
    }
    const vec settled = vexp(-(fast + fast_tilt)) * (flat ? splat(1) : vsqrt(calm));
    const vec sweep = ballistic_sweep(q, radius, impact2);
    /* Pebbles at their terminal velocity are swept up at the rate g + s^2 / g. That is 2 s unless the planet is wider
     * than its settling radius, and the excess counts as ballistic. */
    const vec s = vsqrt(q * stokes * speed), g = vmax(radius * speed, s), excess = square(g - s) / (g + TINY);
    vec settling = c->settling * s * (1 + c->settling_stokes * stokes2) * settled;
    vec ballistic = c->ballistic * (1 + stokes2) * (excess + (sweep - excess) * square(1 - settled));

    vec thickness = splat(0), tilted = splat(0), fullness = splat(1);
    if (!flat) {
        const vec layer2 = gusts2 * (1 + stokes) / (alpha + stokes);
        const vec tilt2 = c->tilt_height * square(inc) * share(inc, c->tilt_onset * vsqrt(layer2) + TINY);
        const vec height2 = layer2 + tilt2, thin = settling + ballistic;
        const vec settling_3d = c->settling_3d * q * stokes * (1 + c->settling_3d_stokes * stokes2) * square(settled);
        const vec excess2 = excess * (excess + 4 * s);
        const vec sweep2 = excess2 + (square(sweep) - excess2) * square(1 - square(settled));
        const vec ballistic_3d = c->ballistic_3d * sweep2 * (1 + stokes2) / vsqrt(impact2);
        settling = mix(settling, settling_3d, height2);
        ballistic = mix(ballistic, ballistic_3d, height2);
        thickness = 1 - calm * (settling + ballistic + TINY) / (thin + TINY);
        tilted = share(tilt2, layer2 + TINY);
        /* A planet that swings through the layer stays nearly as efficient as in the plane until it leaves it. */
        fullness = 1 + c->swing * square(tilted) * thickness * square(1 - thickness);
    }
    const vec rate = (settling + ballistic) * fullness * inverse_drift, eccentric = share(epicycle, circular);

    const vec shares[LAYER_SHARES] = {
        size,
        stokes,
        share(headwind, shear),
        eccentric,
        share(fast + fast_tilt, splat(0.5)),
        share(ballistic, settling + TINY),
        share(vsqrt(radius * inverse_mass), 0.3 * size),
        share(rate, splat(0.5)),
        share(eta * inverse_mass, splat(0.5)),
        thickness,
        tilted,
        share(fast_tilt + (1 - calm), splat(0.1)),
    };
    vec correction = sum_of_steps(c->planar, PLANAR_STEPS, shares, PLANAR_SHARES);
    if (!flat) correction += thickness * sum_of_steps(c->layer, LAYER_STEPS, shares, LAYER_SHARES);
    const vec corrected = rate * square(square(1 + 0.25 * correction));
    /* On a circular orbit pebbles are not shuffled between passages, so the efficiency saturates later. */
    return saturation(corrected * (1 + c->single_passage * corrected * (1 - eccentric) * (1 - thickness)));
}

#endif

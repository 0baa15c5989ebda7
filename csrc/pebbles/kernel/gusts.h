/* Turbulent gusts, and coasting through them. Each gust ends a step. Far from bodies and edges that is much shorter
 * than accuracy needs, so there a pebble in the SCA crosses a gust by the midpoint rule, with one evaluation of the
 * forces, and several gusts for each survey. */
#ifndef RP_KERNEL_GUSTS_H
#define RP_KERNEL_GUSTS_H

#include "motion.h"

#define COASTED_GUSTS 8

/* Coasting stops where the radial velocity changes by this fraction from one gust to the next, gusts apart. */
#define ROUGH 0.05
/* A change of this many circular speeds never matters. */
#define SLOW 1e-6

INLINE void renew_gusts(const struct rp_span *span, struct pack *pack, mask active) {
    const mask over = (pack->t >= pack->gust_end) & active;
    if (!lane_bits(over)) return;
    const vec length = RP_GUST_LENGTH * vsqrt(cube(pack->y[RP_R]) * pack->frame.inverse_gm);
    pack->gust_end = choose(over, pack->t + length, pack->gust_end);
    next_gusts(span->disk, over, &pack->gust, pack->planar_gusts, &pack->random);
}

/* The gusts' rms speed. */
INLINE vec gust_speed(const struct pack *pack, vec root_alpha) {
    return root_alpha * pack->gas.values[RP_ASPECT] * pack->at.omega * pack->at.radius;
}

/* Call after a survey, which leaves the gas and the pull to predict the first midpoint with. */
INLINE void coast_batch(const struct rp_span *span, const struct batch *batch, bool flat) {
    EACH_PACK(pack, batch) {
        for (int c = 0; c < 6; c++) pack->before[c] = pack->y[c];
        pack->taken = splat(0);
        pack->smooth = pack->busy > 0;
    }
    for (int gust = 0; gust < COASTED_GUSTS; gust++) {
        EACH_PACK(pack, batch) {
            renew_gusts(span, pack, pack->smooth & (pack->t < pack->stop));
            pack->trial = choose(pack->smooth, vmin(pack->gust_end, pack->stop) - pack->t, splat(0));
            if (span->diffuses) stir(span, pack);
            stage_rates(pack, true, flat, pack->rates[0]);
            for (int c = 0; c < (flat ? RP_Z : RP_V_R); c++)
                pack->point[c] = pack->y[c] + 0.5 * pack->trial * pack->rates[0][c];
            pack->time = pack->t + 0.5 * pack->trial;
            find_period(pack, flat);
        }
        sight_bodies(span, batch, (const double[]){0, 0.5}, 1, 2, flat);
        turn_bodies(batch, 1, flat);
        find_places(span, batch);
        find_pulls(span, batch, 1, flat);
        EACH_PACK(pack, batch) {
            vec *rates = pack->rates[1];
            stage_rates(pack, true, flat, rates);
            const vec scale = vabs(rates[RP_R]) + gust_speed(pack, splat(span->root_alpha_radial));
            pack->smooth &=
                vabs(rates[RP_R] - pack->rates[0][RP_R]) <= ROUGH * scale + SLOW * pack->at.omega * pack->at.radius;
            for (int c = 0; c < (flat ? RP_Z : RP_V_R); c++)
                pack->y[c] = choose(pack->smooth, pack->y[c] + pack->trial * rates[c], pack->y[c]);
            pack->t = choose(pack->smooth, vmin(pack->gust_end, pack->stop), pack->t);
            pack->taken += choose(pack->smooth, pack->trial, splat(0));
        }
    }
}

#endif

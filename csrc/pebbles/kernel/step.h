/* One Runge-Kutta step of every lane in a pool, each with its own length. */
#ifndef RP_STEP_H
#define RP_STEP_H

#include "approach.h"
#include "motion.h"
#include "pairs.h"

/* A step this far below the longest allowed is taken whatever its error. Only a jump in the
 * force, as between two drag laws, asks for one. */
#define SHORTEST 1e-6

INLINE bool is_integrated(int component, bool coupled, bool flat) {
    return (!coupled || component < RP_V_R) && (!flat || component % 3 != RP_Z);
}

INLINE void estimate_error(struct pack *pack, struct pair pair, bool coupled, bool flat) {
    vec error2 = splat(0);
#pragma GCC unroll 6
    for (int c = 0; c < 6; c++) {
        if (!is_integrated(c, coupled, flat)) continue;
        const vec weight = c == RP_PHI ? pack->inverse_azimuthal_tolerance : pack->inverse_tolerance;
        error2 += square(combine(pair.error, STAGES, pack->rates, c) * (c < RP_V_R ? weight : weight * pack->longest));
    }
    pack->error2 = error2 * square(pack->trial);
}

/* Takes the step where its error allows. Returns false if a pebble can go no further. */
INLINE bool conclude(struct pack *pack, struct pair pair, bool coupled, bool flat) {
    const vec h = pack->trial, error2 = pack->error2;
    const mask busy = pack->busy > 0, shortest = vnot(pack->h > SHORTEST * pack->longest);
    const mask finite = error2 < INFINITY, accepted = busy & ((error2 <= 1) | (shortest & finite));
#pragma GCC unroll 6
    for (int c = 0; c < 6; c++) {
        pack->before[c] = pack->y[c];
        if (is_integrated(c, coupled, flat))
            pack->y[c] = choose(accepted, pack->y[c] + h * combine(pair.result, STAGES, pack->rates, c), pack->y[c]);
    }
    const mask clipped = h >= pack->stop - pack->t;
    pack->t = choose(accepted, choose(clipped, pack->stop, pack->t + h), pack->t);
    pack->taken = choose(accepted, h, splat(0));
    /* A step cut short by the clock says nothing against the length that was planned. */
    const vec next = vmax(h * step_factor(error2), SHORTEST * pack->longest);
    pack->h = choose(accepted & clipped, vmax(next, pack->h), next);
    return !lane_bits(busy & shortest & vnot(finite));
}

INLINE bool step_batch(const struct rp_span *span, const struct batch *batch, bool coupled, bool flat) {
    const struct pair pair = is_bold(span, coupled) ? lobatto : cash_karp;
    if (is_bold(span, coupled)) {
        EACH_SLOT_OF_BATCH(slot, batch) find_bold_rates(&slot->approach, slot->pack->at.omega);
        EACH_SLOT_OF_BATCH(slot, batch)
            slot->pack->haste = vmax(bold_rate(&slot->approach, slot->jerk), slot->pack->haste);
    }
    EACH_PACK(pack, batch) {
        pack->longest = 1 / pack->haste;
        pack->trial = choose(pack->busy > 0, vmin(vmin(pack->longest, pack->h), pack->stop - pack->t), splat(0));
    }
    sight_bodies(span, batch, pair.time, 1, STAGES, flat);
#pragma GCC unroll 6
    for (int s = 1; s < STAGES; s++) {
        EACH_PACK(pack, batch) {
            if (s > 1) stage_rates(pack, coupled, flat, pack->rates[s - 1]);
#pragma GCC unroll 6
            for (int c = 0; c < 6; c++)
                if (is_integrated(c, coupled, flat))
                    pack->point[c] = pack->y[c] + pack->trial * combine(pair.weight[s], s, pack->rates, c);
            pack->time = time_of_stage(pack, pair.time, s);
            find_period(pack, flat);
        }
        turn_bodies(batch, s, flat);
        find_places(span, batch);
        find_pulls(span, batch, s, flat);
    }
    EACH_PACK(pack, batch) stage_rates(pack, coupled, flat, pack->rates[STAGES - 1]);
    EACH_PACK(pack, batch) estimate_error(pack, pair, coupled, flat);
    bool sound = true;
    EACH_PACK(pack, batch) sound &= conclude(pack, pair, coupled, flat);
    return sound;
}

#endif

/* The scalar side of the kernel: a close look at a lane that the survey has flagged. */
#ifndef RP_FATE_H
#define RP_FATE_H

#include "lanes.h"

/* Looks along the lane's last step for a hit or an edge, and ends the pebble at the first. */
static bool meet_fate(const struct rp_span *span, struct pool *pool, struct pack *pack, int l, bool near_body) {
    const double t = LANE(pack->t, l), h = LANE(pack->taken, l);
    double before[6], after[6];
    read_lane(pack->y, l, after);
    read_lane(h > 0 ? pack->before : pack->y, l, before);

    int fate;
    double first = rp_meet_edge((double[]){before[RP_R], before[RP_V_R]}, (double[]){after[RP_R], after[RP_V_R]}, h,
                                span->inner_edge, span->outer_edge, &fate);
    struct rp_impact impact = {0};
    int64_t body = -1;
    if (near_body) {
        const struct rp_centre early = rp_centre_in(span, t - h, LANE(pack->anchor_before, l));
        struct rp_centre late = rp_centre_in(span, t, LANE(pack->anchor, l));
        late.setting.spin = LANE(pack->frame.spin, l);
        const struct rp_step path = {rp_to_cartesian(before, early.setting.gm),
                                     rp_to_cartesian(after, late.setting.gm)};
        for (size_t s = 0; s < pack->n_slots; s++) {
            const struct rp_track *track = pack->slots[s].track[l];
            if (track->gm == 0) break;
            const struct rp_state was = rp_track_state(track, t - h), is = rp_track_state(track, t);
            const struct rp_step body_path = {rp_difference(&was, &early.state), rp_difference(&is, &late.state)};
            struct rp_impact candidate;
            const double fraction = rp_meet_body(&late.setting, pack->pebble[l], &path, &body_path, h, track->gm,
                                                 track->radius, &candidate);
            if (fraction < first) {
                first = fraction;
                fate = RP_ACCRETED;
                body = track->serial;
                impact = candidate;
            }
        }
    }
    if (first > 1) return false;

    struct rp_pebble *pebble = unload_lane(pool, pack, l);
    pebble->t = t - (1 - first) * h;
    pebble->fate = (int16_t)fate;
    pebble->body = (int32_t)body;
    pebble->impact = impact;
    return true;
}

#endif

#include "span.h"

struct rp_system rp_system_in(const struct rp_span *span, double t) {
    return (struct rp_system){
        .setting = {.disk = span->disk, .gm = span->star_gm, .time = span->start + t, .gaps = span->gaps},
        .n_bodies = span->rings ? span->n_tracks : 0,
        .rings = span->rings,
        .tracks = span->tracks,
        .track_time = t,
    };
}

struct rp_centre rp_centre_in(const struct rp_span *span, double t, double anchor) {
    const struct rp_system system = rp_system_in(span, t);
    return rp_locate_centre(&system, anchor);
}

void rp_move_anchor(const struct rp_span *span, double t, double anchor, double y[6]) {
    const struct rp_centre from = rp_centre_in(span, t, anchor), to = rp_centre_in(span, t, y[RP_R]);
    rp_change_centre(y, &from, &to, span->star_gm);
}

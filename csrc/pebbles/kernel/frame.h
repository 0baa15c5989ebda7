/* Each lane's coordinates are about its own centre (pebbles/centre.h), which is held for a step. There a pebble far
 * from all bodies drifts as about a lone star. Lanes that no body concerns get exact zeros from all of this. */
#ifndef RP_KERNEL_FRAME_H
#define RP_KERNEL_FRAME_H

#include "gas.h"
#include "look_up.h"

/* The full equation changes centre once that would change by this fraction of its mass. */
#define HYBRID_SHARE_ERROR 2e-6
#define DIRECT_SHARE_ERROR 1e-7

/* A body outside is taken to be in the middle of its box, if that errs by this fraction of the centre's pull. */
#define OUTER_PULL_ERROR 1e-7

/* Stands for the cube of an orbit, where that is to give no indirect pull. */
#define NO_INDIRECT_PULL 1e100

INLINE mask is_disturbed(const struct rp_span *span, const struct pack *pack) {
    const vec radius = pack->y[RP_R];
    return (pack->busy > 0) & ((radius < span->quiet_inner) | (vmax(radius, pack->anchor) > span->quiet_outer));
}

/* The SCA follows the gas from one circle to the next, so its coordinates stay as they are. The full equation
 * follows the pebble itself. Only a step may change the centre, or the result would depend on the other lanes. */
static void move_anchors(const struct rp_span *span, struct pack *pack, bool coupled) {
    const vec radius = pack->y[RP_R];
    mask moves = (pack->taken > 0) & (pack->busy > 0);
    if (!coupled) {
        vec change = splat(0);
        for (const struct rp_ring *ring = span->rings; ring < span->rings + span->n_tracks; ring++) {
            const double inverse = 1 / ring->reach;
            change += ring->gm * vabs(rp_share_inside(radius * inverse) - rp_share_inside(pack->anchor * inverse));
        }
        moves &=
            change > span->star_gm * choose(pack->hybrid > 0, splat(HYBRID_SHARE_ERROR), splat(DIRECT_SHARE_ERROR));
        EACH_SET_LANE(l, lane_bits(moves)) {
            double y[6];
            read_lane(pack->y, l, y);
            rp_move_anchor(span, LANE(pack->t, l), LANE(pack->anchor, l), y);
            for (int c = 0; c < 6; c++) LANE(pack->y[c], l) = y[c];
        }
    }
    pack->anchor = choose(moves, radius, pack->anchor);
}

INLINE vec pull_of_outer_body(const struct rp_span *span, const struct pack *pack, const struct rp_track *track,
                              vec inverse_radius, mask outside, vec *balanced) {
    const vec radius = pack->y[RP_R];
    const double width = span->tilted ? track->outer : track->outer - track->inner;
    const mask wanders = outside & (3 * track->gm * width * cube(radius) >
                                    OUTER_PULL_ERROR * span->star_gm * square(splat(track->inner * track->inner)));
    vec planar2 = square(splat((track->inner + track->outer) / 2)), z = splat(0);
    if (lane_bits(wanders)) {
        vec body[3];
        look_up_track(span, track, pack->t, body);
        planar2 = choose(wanders, square(body[0]) + square(body[1]), planar2);
        z = choose(wanders, body[2], z);
    }
    return balanced_from_outside(track->gm, planar2, z, radius, inverse_radius, balanced);
}

/* Sets the centre's mass, the gas's spin, and each body's part in them. */
static __attribute__((noinline)) void weigh_bodies(const struct rp_span *span, struct pack *pack) {
    const vec radius = pack->y[RP_R], inverse_radius = 1 / radius, zero = splat(0);
    const mask busy = pack->busy > 0;
    vec gm = splat(span->star_gm), excess = zero, sway = zero;
    for (size_t b = 0; b < span->n_tracks; b++) {
        const struct rp_ring *ring = span->rings + b;
        const struct rp_track *track = span->tracks + b;
        const mask inside = busy & (vmax(radius, pack->anchor) > ring->reach);
        const mask outside = busy & vnot(inside) & (RP_CLEARANCE * radius < track->outer);
        struct part part = {zero, zero, zero};
        if (lane_bits(inside)) {
            const double inverse_reach = 1 / ring->reach;
            part.inside = rp_share_inside(pack->anchor * inverse_reach);
            part.balanced = balanced_share(radius * inverse_reach);
            part.excess = part.balanced * (ring->gm + pull_from_inside(ring, inverse_radius)) - part.inside * ring->gm;
            gm += part.inside * ring->gm;
            sway += part.inside * (ring->gm * track->outer);
        }
        if (lane_bits(outside)) {
            vec balanced;
            const vec pull = pull_of_outer_body(span, pack, track, inverse_radius, outside, &balanced);
            part.excess = choose(outside, pull, part.excess);
            part.balanced = choose(outside, balanced, part.balanced);
        }
        excess += part.excess;
        pack->parts[b] = part;
    }
    const vec inverse_gm = 1 / gm;
    pack->frame = (struct frame){
        .gm = gm, .inverse_gm = inverse_gm, .spin = spin_of(excess * inverse_gm), .sway = sway * inverse_gm};
    pack->centred = lane_bits(gm > span->star_gm);
    find_wind(pack);
}

INLINE void use_star(const struct rp_span *span, struct pack *pack) {
    pack->frame = (struct frame){.gm = splat(span->star_gm), .inverse_gm = splat(1 / span->star_gm)};
    pack->centred = pack->disturbed = false;
    find_wind(pack);
}

/* The first thing to do at the start of a step. Returns whether the pack is disturbed. */
INLINE bool find_frame(const struct rp_span *span, struct pack *pack, bool coupled) {
    pack->anchor_before = pack->anchor;
    if (lane_bits(is_disturbed(span, pack))) {
        move_anchors(span, pack, coupled);
        weigh_bodies(span, pack);
        return pack->disturbed = true;
    }
    if (coupled) pack->anchor = choose(pack->taken > 0, pack->y[RP_R], pack->anchor);
    if (pack->disturbed) use_star(span, pack);
    return false;
}

INLINE struct cylindrical scaled(struct cylindrical v, vec factor) {
    return (struct cylindrical){factor * v.r, factor * v.phi, factor * v.z};
}

INLINE struct cylindrical plus(struct cylindrical v, vec factor, struct cylindrical u) {
    return (struct cylindrical){v.r + factor * u.r, v.phi + factor * u.phi, v.z + factor * u.z};
}

INLINE vec inverse_cube(struct cylindrical v) {
    const vec length2 = square(v.r) + square(v.phi) + square(v.z);
    return 1 / (length2 * vsqrt(length2));
}

INLINE struct cylindrical position_of(const struct slot *slot) {
    return (struct cylindrical){slot->radial, slot->azimuthal, slot->height};
}

/* The core is the star with the averaged bodies' shares: one point mass, at their barycentre. */
INLINE struct cylindrical find_core(const struct rp_span *span, const struct pack *pack) {
    struct cylindrical sum = {splat(0), splat(0), splat(0)};
    for (const struct swayer *body = pack->swayers; body < pack->swayers + pack->n_swayers; body++) {
        vec x[3], sine, cosine;
        look_up_track(span, body->track, pack->time, x);
        vsincos(wrap_angle(pack->point[RP_PHI] - (body->track->phase + body->track->rate * pack->time)), &sine,
                &cosine);
        sum = plus(sum, body->gm, (struct cylindrical){x[0] * cosine + x[1] * sine, x[1] * cosine - x[0] * sine, x[2]});
    }
    return scaled(sum, 1 / pack->frame.core_gm);
}

/* GM of the centre times its acceleration by the bodies' pull on each other. Pairs of minor bodies are left out. */
INLINE struct cylindrical mutual_pull(const struct pack *pack) {
    struct cylindrical sum = {splat(0), splat(0), splat(0)};
    EACH_SLOT(first, pack) {
        if (!lane_bits(first->major > 0)) continue;
        EACH_SLOT(second, pack) {
            const vec weight =
                (first->share - second->share) * first->major * (second < first ? 1 - second->major : splat(1));
            const mask counts = (weight != 0) & (second->gm > 0);
            if (!lane_bits(counts)) continue;
            const struct cylindrical gap = plus(position_of(second), splat(-1), position_of(first));
            const vec field = vmin(inverse_cube(gap), 1 / cube(first->radius + second->radius));
            sum = plus(sum, choose(counts, weight * first->gm * field * second->gm, splat(0)), gap);
        }
    }
    return sum;
}

/* Moves the slots' bodies from the star to the centre. Returns the core's pull, less that of the centre's
 * whole mass and less the centre's acceleration, which stands in for the indirect pull. */
INLINE struct cylindrical centre_bodies(const struct rp_span *span, struct pack *pack) {
    const struct frame *frame = &pack->frame;
    const mask centred = frame->gm > span->star_gm;
    const struct cylindrical core = find_core(span, pack);
    struct cylindrical offset = {splat(0), splat(0), splat(0)}, recoil = mutual_pull(pack);
    EACH_SLOT(slot, pack) {
        const struct cylindrical body = plus(position_of(slot), splat(-1), core);
        offset = plus(offset, slot->share * slot->gm * frame->inverse_gm, body);
        if (lane_bits(slot->share < 1))
            recoil = plus(recoil, (1 - slot->share) * slot->gm * inverse_cube(body) * frame->core_gm, body);
    }
    const struct cylindrical centre = plus(core, splat(1), offset);
    EACH_SLOT(slot, pack) {
        slot->radial -= centre.r;
        slot->azimuthal -= centre.phi;
        slot->height -= centre.z;
        slot->orbit3 = choose(centred, splat(NO_INDIRECT_PULL), slot->orbit3);
    }
    const struct cylindrical here = {pack->point[RP_R], splat(0), pack->point[RP_Z]};
    const struct cylindrical from_core = plus(here, splat(1), offset);
    struct cylindrical pull = scaled(from_core, -frame->core_gm * inverse_cube(from_core));
    pull = plus(plus(pull, square(pack->at.omega), here), -frame->inverse_gm, recoil);
    const mask counts = centred & (pack->slots->gm > 0);
    return (struct cylindrical){choose(counts, pull.r, splat(0)), choose(counts, pull.phi, splat(0)),
                                choose(counts, pull.z, splat(0))};
}

/* Sets pack->pull to all but the resolved bodies' own pull. */
static __attribute__((noinline)) void pull_about_centre(const struct rp_span *span, struct pack *pack) {
    const struct frame *frame = &pack->frame;
    struct cylindrical pull = {splat(0), splat(0), splat(0)};
    if (pack->centred && pack->n_slots) pull = centre_bodies(span, pack);
    /* The SCA's long steps must keep the balance with the gas's spin. A loose pebble crosses the quadrupole's field. */
    const vec fall = choose(is_well_coupled(pack), splat(1), square(pack->y[RP_R] * pack->at.inverse_radius));
    pull.r += pack->ring_pull - frame->averaged_excess * fall * square(pack->at.omega) * pack->at.radius;
    pack->pull = pull;
}

#endif

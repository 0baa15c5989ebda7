/* How long a step may be, so that it passes no body unseen. Each rule gives a rate: one over a time. */
#ifndef RP_APPROACH_H
#define RP_APPROACH_H

#include "look_up.h"

/* No step covers more than this fraction of the way to a body. */
#define APPROACH 0.7

/* Lobatto's pair may cover more of the way to a body or to its box, where the SCA still holds at the end. */
#define BOLD_APPROACH 0.95
#define BOLD_BOX_APPROACH 0.87

/* Lengths from a pebble to the box that a body stays in: along the radius, along the azimuth in the direction that
 * the pebble moves, and the least in any direction. */
struct box_gaps {
    vec radial, ahead, least;
};

INLINE struct box_gaps gaps_to_box(const struct slot *slot, const struct place *at, vec sway, vec azimuthal) {
    const vec radial = vmax(vmax(slot->inner - at->radius, at->radius - slot->outer) - sway, slot->radius);
    const vec half_angle = slot->half_angle + 2 * sway * at->inverse_radius;
    const vec angle = vabs(slot->angle), aside = angle - half_angle;
    const vec ahead = choose((slot->angle * azimuthal > 0) & (aside > 0), 2 * M_PI - angle - half_angle, aside);
    return (struct box_gaps){radial, ahead * at->radius, vmax(radial, aside * at->radius)};
}

/* How often a pebble could reach the body, from the better of two bounds: its distance from the
 * body itself, or from the body's box. `wander` is the pebble's speed across or
 * away from its circular drift, which shear turns into a change of azimuthal speed. */
INLINE vec approach_rate(const struct slot *slot, const struct place *at, vec sway, vec azimuthal, vec wander,
                         vec speed) {
    const struct box_gaps gaps = gaps_to_box(slot, at, sway, azimuthal);
    const vec across = wander / gaps.least;
    const vec box = vmax(vabs(azimuthal) / vmax(gaps.radial, gaps.ahead), across + vsqrt(at->omega * across));
    const vec body = speed / vmax(slot->distance, slot->radius);
    return vmin(box, vmax(body, vmin(vsqrt(at->omega * body), at->omega)));
}

/* How fast a pebble in the SCA nears a body. */
INLINE vec closing_speed(const struct rp_span *span, const struct slot *slot, bool flat) {
    const struct pack *pack = slot->pack;
    const struct cylindrical v = pack->found.terminal;
    vec body[3] = {splat(0), splat(0), splat(0)};
    look_up_velocity(span, slot, flat, body);
    const vec outward = v.r - (body[0] * slot->cosine + body[1] * slot->sine);
    const vec forward = slot->passing - (body[1] * slot->cosine - body[0] * slot->sine);
    const vec planar = outward * (slot->radial - pack->at.radius) + forward * slot->azimuthal;
    return (flat ? planar : planar + (v.z - body[2]) * (slot->height - pack->at.z)) * (1 / slot->distance);
}

/* For a step of Lobatto's pair, which must leave a pebble the distance `keep` from the body. It has the two bounds of
 * approach_rate, but knows which way the body moves: the slot's approach already has the closing speed. */
INLINE void measure_approach(struct slot *slot, vec keep) {
    const struct pack *pack = slot->pack;
    const struct place *at = &pack->at;
    const struct box_gaps box = gaps_to_box(slot, at, pack->frame.sway, slot->passing);
    const vec room = slot->distance - keep - 2 * pack->frame.sway, wander = pack->found.wander;
    const mask close = room < (1 - APPROACH) * slot->distance;
    slot->approach = (struct approach){
        .across = wander / box.least,
        .along = vabs(slot->passing) / vmax(box.radial, box.ahead),
        .caution =
            choose(keep < (1 - BOLD_BOX_APPROACH) * box.least, splat(1 / BOLD_BOX_APPROACH), splat(1 / APPROACH)),
        .gap = choose(close, APPROACH * vmax(slot->distance, slot->radius), vmin(room, BOLD_APPROACH * slot->distance)),
        /* The pebble's part is from the curve of its orbit, and from shear. */
        .acceleration = slot->acceleration + square(slot->passing) * at->inverse_radius + 1.5 * at->omega * wander,
        .speed = choose(close, slot->greatest_speed, slot->approach.speed),
    };
}

/* One over the longest such step. Both gaps close at a constant acceleration. */
INLINE vec bold_rate(const struct approach *a, vec omega) {
    const vec body = (a->speed + vsqrt(square(a->speed) + 2 * a->acceleration * a->gap)) * (0.5 / a->gap);
    const vec box = a->across + 0.5 * (a->along + vsqrt(square(a->along) + 3 * omega * a->across));
    return vmin(body, a->caution * box);
}

#endif

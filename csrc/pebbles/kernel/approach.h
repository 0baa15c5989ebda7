/* How long a step may be, so that it passes no body unseen. Each rule gives a rate: one over a time. */
#ifndef RP_APPROACH_H
#define RP_APPROACH_H

#include "look_up.h"

/* No step covers more than this fraction of the way to a body. */
#define APPROACH 0.7

/* Lobatto's pair may cover more of the way to a body or to its box, where the SCA still holds at the end. */
#define BOLD_APPROACH 0.95
#define BOLD_BOX_APPROACH 0.87
/* A body that is not at its greatest acceleration lengthens a step by at most this factor. */
#define LONGEST_REPRIEVE 1.4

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

/* Bounds on how fast a pebble in the SCA nears a body, and on the body's acceleration towards it. */
INLINE void measure_closing(const struct rp_span *span, struct slot *slot, bool flat) {
    const struct pack *pack = slot->pack;
    const struct cylindrical v = pack->found.terminal;
    const vec outward = slot->radial - pack->at.radius, upward = slot->height - pack->at.z;
    /* From the pebble to the body, in the axes of the track. */
    const vec x = outward * slot->cosine - slot->azimuthal * slot->sine;
    const vec y = outward * slot->sine + slot->azimuthal * slot->cosine;
    vec velocity[3], acceleration[3];
    look_up_motion(span, slot, flat, velocity, acceleration);
    vec closing = v.r * outward + slot->passing * slot->azimuthal - velocity[0] * x - velocity[1] * y;
    vec parting = acceleration[0] * x + acceleration[1] * y;
    if (!flat) {
        closing += (v.z - velocity[2]) * upward;
        parting += acceleration[2] * upward;
    }
    const vec from_middle = vabs(slot->sightings[0].mark.u) * slot->cell_width, doubt = slot->jerk * from_middle;
    const vec inverse_distance = 1 / slot->distance;
    slot->approach.speed = closing * inverse_distance + 0.5 * doubt * from_middle;
    slot->approach.unused_acceleration = slot->acceleration - doubt + parting * inverse_distance;
}

/* For a step of Lobatto's pair, which must leave a pebble the distance `keep` from the body. It has the two bounds of
 * approach_rate, but knows which way the body moves: call measure_closing first. */
INLINE void measure_approach(struct slot *slot, vec keep) {
    const struct pack *pack = slot->pack;
    const struct place *at = &pack->at;
    const struct box_gaps box = gaps_to_box(slot, at, pack->frame.sway, slot->passing);
    const vec room = slot->distance - keep - 2 * pack->frame.sway, wander = pack->found.wander;
    const mask close = room < (1 - APPROACH) * slot->distance;
    struct approach *a = &slot->approach;
    a->across = wander / box.least;
    a->along = vabs(slot->passing) / vmax(box.radial, box.ahead);
    a->caution = choose(keep < (1 - BOLD_BOX_APPROACH) * box.least, splat(1 / BOLD_BOX_APPROACH), splat(1 / APPROACH));
    a->gap = choose(close, APPROACH * vmax(slot->distance, slot->radius), vmin(room, BOLD_APPROACH * slot->distance));
    /* The pebble's part is from the curve of its orbit, and from shear. */
    a->acceleration = slot->acceleration + square(slot->passing) * at->inverse_radius + 1.5 * at->omega * wander;
    a->speed = choose(close, slot->greatest_speed, a->speed);
}

/* One over the time in which a body's gap closes at a constant acceleration. */
INLINE vec closing_rate(const struct approach *a, vec acceleration) {
    return (a->speed + vsqrt(square(a->speed) + 2 * acceleration * a->gap)) * (0.5 / a->gap);
}

/* One over the longest such step by each bound, if both gaps close at their greatest acceleration. */
INLINE void find_bold_rates(struct approach *a, vec omega) {
    a->body_rate = closing_rate(a, a->acceleration);
    a->box_rate = a->caution * (a->across + 0.5 * (a->along + vsqrt(square(a->along) + 3 * omega * a->across)));
}

/* The better of those, given that a body's acceleration grows no faster than its `jerk`. */
INLINE vec bold_rate(const struct approach *a, vec jerk) {
    const vec slowest = a->body_rate * (1 / LONGEST_REPRIEVE);
    const vec unused = vmax(a->unused_acceleration - jerk / (3 * slowest), splat(0));
    return vmin(vmax(closing_rate(a, vmax(a->acceleration - unused, splat(0))), slowest), a->box_rate);
}

#endif

/* How long a step may be, so that it passes no body unseen. Each rule gives a rate: one over a time. */
#ifndef RP_APPROACH_H
#define RP_APPROACH_H

#include "look_up.h"

/* No step covers more than this fraction of the way to a body. */
#define APPROACH 0.7

/* Lobatto's pair may cover more of the way to a body or to its box, where the SCA still holds at the end. */
#define BOLD_APPROACH 0.95
#define BOLD_BOX_APPROACH 0.87
/* It passes a box as if that were this many times as far to the side. */
#define BOLD_PASSAGE 2.0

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

/* One over the time in which a gap closes, from a `speed` that may be negative, at a constant `acceleration`. */
INLINE vec closing_rate(vec gap, vec speed, vec acceleration) {
    return (speed + vsqrt(square(speed) + 2 * acceleration * gap)) / (2 * gap);
}

/* How fast a pebble nears a body. `v` is its velocity in the body's turning frame. */
INLINE vec closing_speed(const struct rp_span *span, const struct slot *slot, const struct pack *pack,
                         struct cylindrical v, bool flat) {
    vec body[3];
    look_up_velocity(span, slot, flat, body);
    const vec outward = v.r - (body[0] * slot->cosine + body[1] * slot->sine);
    const vec forward = v.phi - (body[1] * slot->cosine - body[0] * slot->sine);
    const vec planar = outward * (slot->radial - pack->at.radius) + forward * slot->azimuthal;
    return (flat ? planar : planar + (v.z - body[2]) * (slot->height - pack->at.z)) / slot->distance;
}

/* One over the longest step of Lobatto's pair that keeps a pebble in the SCA the distance `keep` from the body. It has
 * the two bounds of approach_rate, but knows which way the body moves. `speed` is the greatest that the two can have. */
INLINE vec bold_rate(const struct rp_span *span, const struct slot *slot, const struct pack *pack, struct cylindrical v,
                     vec speed, vec keep, bool flat) {
    const struct place *at = &pack->at;
    const vec shear = 1.5 * at->omega * vabs(v.r), sway = pack->frame.sway;

    const struct box_gaps gaps = gaps_to_box(slot, at, sway, v.phi);
    const vec across = vabs(v.r) / gaps.least, along = vabs(v.phi) / vmax(BOLD_PASSAGE * gaps.radial, gaps.ahead);
    const vec box = (across + 0.5 * (along + vsqrt(square(along) + 3 * at->omega * across))) *
                    choose(keep < (1 - BOLD_BOX_APPROACH) * gaps.least, splat(1 / BOLD_BOX_APPROACH), splat(1 / APPROACH));

    const vec room = slot->distance - keep - 2 * sway;
    const mask close = room < (1 - APPROACH) * slot->distance;
    const vec gap = choose(close, APPROACH * vmax(slot->distance, slot->radius), vmin(room, BOLD_APPROACH * slot->distance));
    const vec acceleration = slot->acceleration + square(v.phi) * at->inverse_radius + shear;
    return vmin(closing_rate(gap, choose(close, speed, closing_speed(span, slot, pack, v, flat)), acceleration), box);
}

#endif

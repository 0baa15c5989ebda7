/* Which bodies a pebble must resolve. To a well-coupled pebble, a small and distant body is a
 * ring: its passages shift the pebble to and fro by less than the tolerance, and only their mean
 * pull adds up. Averaging frees the step from every such body's synodic period. */
#ifndef RP_NEIGHBOURS_H
#define RP_NEIGHBOURS_H

#include "lanes.h"

/* A body is averaged if one passage shifts the pebble by less than this fraction of its radius,
 * its mean pull is under this fraction of the pressure gradient's, and it is beyond this many
 * Hill radii. */
#define PASSAGE_SHIFT 2e-6
#define MEAN_PULL 0.01
#define HILL_RADII 5

/* The star's motion about an averaged body is ignored below this fraction of the pebble's speed. */
#define SWAY_SPEED 1e-6

/* Fills the slots that a lane does not need: massless, and far from everything in any units. */
#define NOWHERE 1e40
static const double nowhere_cell[RP_TILTED_CELL] = {NOWHERE};
static const struct rp_track no_body = {.inner = NOWHERE, .outer = NOWHERE, .cells = nowhere_cell};

static void seat(const struct rp_span *span, struct slot *slot, int l, const struct rp_track *track) {
    if (slot->track[l] == track) return;
    slot->track[l] = track;
    LANE(slot->reading.cells, l) = (uintptr_t)track->cells;
    if (span->one_cell)
        for (int k = 0; k < RP_FLAT_CELL; k++) LANE(slot->only_cell[k], l) = track->cells[k];
    LANE(slot->gm, l) = track->gm;
    LANE(slot->radius, l) = track->radius;
    LANE(slot->phase, l) = track->phase;
    LANE(slot->rate, l) = track->rate;
    LANE(slot->reading.cells_per_time, l) = track->cells_per_time;
    LANE(slot->reading.last_cell, l) = track->last_cell;
    LANE(slot->inner, l) = track->inner;
    LANE(slot->outer, l) = track->outer;
    LANE(slot->half_angle, l) = track->half_angle;
    LANE(slot->speed, l) = track->speed;
    LANE(slot->acceleration, l) = track->acceleration;
    LANE(slot->jerk, l) = track->jerk;
    LANE(slot->cell_width, l) = track->cell_width;
}

static void reseat(const struct rp_span *span, struct pack *pack) {
    size_t used[RP_WIDTH] = {0};
    for (size_t b = 0; b < span->n_tracks; b++)
        EACH_SET_LANE(l, pack->resolved[b]) {
            if (used[l] == pack->n_ready) memset(pack->slots + pack->n_ready++, 0, sizeof(struct slot));
            seat(span, pack->slots + used[l]++, l, span->tracks + b);
        }
    pack->n_slots = 0;
    EACH_LANE(l)
        if (used[l] > pack->n_slots) pack->n_slots = used[l];
    EACH_LANE(l)
        while (used[l] < pack->n_slots) seat(span, pack->slots + used[l]++, l, &no_body);
}

/* The radial pull of a ring, with its elliptic integrals approximated to 3%. */
INLINE vec ring_pull(double gm, double ring, vec radius) {
    const vec outer2 = square(vmax(radius, splat(ring))), inner2 = square(vmin(radius, splat(ring)));
    const vec both = 1 / (outer2 * (outer2 - inner2)), ratio2 = inner2 * (outer2 - inner2) * both;
    const vec outside = -1 + ratio2 * (0.25 + 0.113 * ratio2);
    const vec inside = radius * (1 / ring) * (0.5 + ratio2 * (0.0625 + 0.074 * ratio2));
    return gm * outer2 * both * choose(radius > ring, outside, inside);
}

/* Whether a body is so far from a pebble that only its quadrupole varies, and shifts the pebble little. That holds
 * for any mass, and inside the pebble for any Stokes number, since the coordinates follow the centre. */
INLINE mask is_remote(const struct pack *pack, const struct rp_track *track, const struct rp_ring *ring,
                      const struct part *part) {
    const struct place *at = &pack->at;
    const vec response = vmin(pack->gas.stokes, splat(1)) * pack->frame.inverse_gm;
    const vec ratio = ring->reach * at->inverse_radius;
    const mask inside = (part->inside >= 1) & (pack->hybrid > 0) & (2 * track->outer < at->radius) &
                        (square(response * ring->reduced_gm * cube(ratio)) * ratio < PASSAGE_SHIFT * PASSAGE_SHIFT);
    const mask outside = is_well_coupled(pack) & (3 * at->radius < track->inner) &
                         (3 * response * track->gm * cube(at->radius) < PASSAGE_SHIFT * cube(splat(track->inner)));
    return inside | outside;
}

/* Adds an averaged body to the core. */
INLINE void absorb(struct pack *pack, const struct rp_track *track, const struct rp_ring *ring, const struct part *part,
                   mask averaged) {
    struct frame *frame = &pack->frame;
    const vec gm = choose(averaged, part->inside * ring->gm, splat(0));
    frame->core_gm += gm;
    frame->averaged_excess += choose(averaged, part->excess * frame->inverse_gm, splat(0));
    const mask sways = square(gm * frame->inverse_gm) * pack->at.radius > SWAY_SPEED * SWAY_SPEED * ring->reach;
    if (lane_bits(sways)) pack->swayers[pack->n_swayers++] = (struct swayer){choose(sways, gm, splat(0)), track};
}

static void share_slots(const struct rp_span *span, struct pack *pack) {
    EACH_SLOT(slot, pack)
        EACH_LANE(l) {
            const struct rp_track *track = slot->track[l];
            LANE(slot->share, l) = track == &no_body ? 0 : LANE(pack->parts[track - span->tracks].inside, l);
            LANE(slot->major, l) = track != &no_body && track->gm >= span->major_gm;
        }
}

/* Sets the pack's slots, its core, its ring pull, and the radial gap to the nearest averaged body. */
INLINE void sort_bodies(const struct rp_span *span, struct pack *pack, bool disturbed) {
    const struct place *at = &pack->at;
    const mask may_average = is_well_coupled(pack);
    const vec radius2 = square(at->radius), stopping_time = pack->gas.stokes * at->inverse_omega;
    const vec weak_pull = MEAN_PULL * 2 * M_PI * vabs(pack->gas.values[RP_ETA]) * square(at->omega) * radius2;
    const vec hill3 = HILL_RADII * HILL_RADII * HILL_RADII / 3. * square(at->inverse_omega);
    vec nearest = splat(INFINITY), pull = splat(0);
    bool changed = false;
    for (size_t b = 0; b < span->n_tracks; b++) {
        const struct rp_track *track = span->tracks + b;
        const vec gap =
            vmax(track->inner - at->radius, at->radius - track->outer) - (disturbed ? pack->frame.sway : splat(0));
        const double inner2 = track->inner * track->inner;
        const vec unbalanced = disturbed ? 1 - pack->parts[b].balanced : splat(1);
        /* The shift is about t_s GM (2 / gap + R / a^2) / (R |omega - n|): direct and indirect. */
        const vec shift = stopping_time * track->gm * (2 * inner2 + at->radius * gap);
        mask averaged = may_average & (cube(gap) > hill3 * track->gm) & (unbalanced * track->gm <= weak_pull * gap) &
                        (shift < PASSAGE_SHIFT * radius2 * vabs(at->omega - track->rate) * gap * inner2);
        if (disturbed) {
            averaged |= (gap > 0) & is_remote(pack, track, span->rings + b, pack->parts + b);
            absorb(pack, track, span->rings + b, pack->parts + b, averaged);
        }
        const unsigned bits = lane_bits(averaged), resolved = pack->occupied & ~bits;
        if (bits & pack->occupied) {
            const mask pulls = averaged & (unbalanced > 0);
            if (lane_bits(pulls))
                pull += choose(pulls, unbalanced * ring_pull(track->gm, (track->inner + track->outer) / 2, at->radius),
                               splat(0));
            nearest = choose(averaged, vmin(gap, nearest), nearest);
        }
        changed |= resolved != pack->resolved[b];
        pack->resolved[b] = (uint8_t)resolved;
    }
    pack->ring_pull = pull;
    start_pull(pack);
    pack->ring_gap = nearest;
    if (changed) reseat(span, pack);
}

static __attribute__((noinline)) void sort_about_centre(const struct rp_span *span, struct pack *pack) {
    pack->frame.core_gm = splat(span->star_gm);
    pack->n_swayers = 0;
    sort_bodies(span, pack, true);
    if (pack->centred) share_slots(span, pack);
}

INLINE void choose_neighbours(const struct rp_span *span, struct pack *pack) {
    if (pack->disturbed) sort_about_centre(span, pack);
    else sort_bodies(span, pack, false);
}

#endif

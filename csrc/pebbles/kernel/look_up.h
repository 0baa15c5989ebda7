/* Reading the bodies' tracks in vectors. */
#ifndef RP_LOOK_UP_H
#define RP_LOOK_UP_H

#include "base/vector_math.h"
#include "lanes.h"

INLINE struct bookmark find_cell(const struct rp_span *span, const struct reading *track, vec t, bool flat) {
    const vec cell = t * track->cells_per_time - 0.5;
    const vec rounded = vmin(cell, track->last_cell) + ROUNDER;
    const uint32_t bytes = sizeof(double) * (!flat && span->tilted ? RP_TILTED_CELL : RP_FLAT_CELL);
    return (struct bookmark){track->cells + low_half_times(to_bits(rounded), bytes), cell - (rounded - ROUNDER)};
}

/* Where each lane's body is in its turning frame. */
INLINE void read_cell(const struct rp_span *span, const struct bookmark *mark, bool flat, vec position[3]) {
    const vec u = mark->u, u2 = u * u;
    const double *cells[RP_WIDTH];
    EACH_LANE(l) cells[l] = (const double *)(uintptr_t)LANE(mark->cell, l);

    vec part[4];
    polynomial_columns(cells, 0, 3, u2, part);
    position[0] = part[0] + u * part[2];
    position[1] = part[1] + u * part[3];
    if (flat) return;
    position[2] = splat(0);
    if (span->tilted) {
        polynomial_columns(cells, RP_FLAT_CELL, 2, u2 * u2, part);
        position[2] = (part[0] + u * part[1]) + u2 * (part[2] + u * part[3]);
    }
}

/* Circular orbits need no search for the cell, and no transposition. */
INLINE void read_only_cell(const struct slot *slot, vec t, bool flat, vec position[3]) {
    const vec u = t * slot->reading.cells_per_time - 0.5, u2 = u * u, *c = slot->only_cell;
    vec part[4];
    for (int k = 0; k < 4; k++) part[k] = (c[8 + k] * u2 + c[4 + k]) * u2 + c[k];
    position[0] = part[0] + u * part[2];
    position[1] = part[1] + u * part[3];
    if (!flat) position[2] = splat(0);
}

INLINE vec time_of_stage(const struct pack *pack, const double *fractions, int stage) {
    return stage == 0 ? pack->t : pack->t + fractions[stage] * pack->trial;
}

/* Finds the slots' bodies at the stages from `first` to before `end`, which lie these `fractions` of the way through
 * the step being tried. That needs nothing of the pebbles, so all the stages' cells are fetched together. */
INLINE void sight_bodies(const struct rp_span *span, const struct batch *batch, const double *fractions, int first,
                         int end, bool flat) {
    if (span->one_cell) {
        EACH_SLOT_OF_BATCH(slot, batch)
            for (int s = first; s < end; s++)
                read_only_cell(slot, time_of_stage(slot->pack, fractions, s), flat, slot->sightings[s].x);
        return;
    }
    EACH_SLOT_OF_BATCH(slot, batch)
        for (int s = first; s < end; s++)
            slot->sightings[s].mark = find_cell(span, &slot->reading, time_of_stage(slot->pack, fractions, s), flat);
    EACH_SLOT_OF_BATCH(slot, batch)
        for (int s = first; s < end; s++) read_cell(span, &slot->sightings[s].mark, flat, slot->sightings[s].x);
}

/* The velocity and acceleration of a slot's bodies in their frames at the step's start, from the parabola through the
 * middle of the cell. Not for a span with `one_cell`. */
INLINE void look_up_motion(const struct rp_span *span, const struct slot *slot, bool flat, vec velocity[3],
                           vec acceleration[3]) {
    const struct bookmark *mark = &slot->sightings[0].mark;
    const double *cells[RP_WIDTH];
    EACH_LANE(l) cells[l] = (const double *)(uintptr_t)LANE(mark->cell, l);
    vec planar[4], vertical[4] = {splat(0), splat(0), splat(0), splat(0)};
    polynomial_columns(cells, 2, 1, mark->u, planar);
    if (!flat && span->tilted) polynomial_columns(cells, RP_FLAT_CELL + 1, 1, mark->u, vertical);
    const vec linear[3] = {planar[0], planar[1], vertical[0]}, quadratic[3] = {planar[2], planar[3], vertical[1]};
    const vec per_time = slot->reading.cells_per_time;
    for (int k = 0; k < 3; k++) {
        velocity[k] = (linear[k] + 2 * mark->u * quadratic[k]) * per_time;
        acceleration[k] = quadratic[k] * (2 * square(per_time));
    }
}

/* The same body for all lanes. */
INLINE void look_up_track(const struct rp_span *span, const struct rp_track *track, vec t, vec position[3]) {
    const struct reading reading = {splat(track->cells_per_time), splat(track->last_cell),
                                    (uintptr_t)track->cells + (vbits){0}};
    const struct bookmark mark = find_cell(span, &reading, t, false);
    read_cell(span, &mark, false, position);
}

#endif

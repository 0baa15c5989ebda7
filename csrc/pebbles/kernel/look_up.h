/* Reading the bodies' tracks in vectors. */
#ifndef RP_LOOK_UP_H
#define RP_LOOK_UP_H

#include "base/vector_math.h"
#include "lanes.h"

/* A velocity is the change of a position over this fraction of a cell. */
#define MOMENT 1e-5

/* The time in cells, from the middle of the first. */
INLINE vec cell_at(const struct reading *track, vec t) { return t * track->cells_per_time - 0.5; }

/* Where each lane's body is in its turning frame. */
INLINE void look_up(const struct rp_span *span, const struct reading *track, vec cell, bool flat, vec position[3]) {
    const vec rounded = vmin(cell, track->last_cell) + ROUNDER;
    const vec u = cell - (rounded - ROUNDER), u2 = u * u;
    const vbits index = to_bits(rounded);
    const size_t cell_size = !flat && span->tilted ? RP_TILTED_CELL : RP_FLAT_CELL;
    const double *cells[RP_WIDTH];
    EACH_LANE(l) cells[l] = track->cells[l] + (uint32_t)LANE(index, l) * cell_size;

    vec part[4];
    polynomial_columns(cells, 0, 3, u2, part);
    position[0] = part[0] + u * part[2];
    position[1] = part[1] + u * part[3];
    position[2] = splat(0);
    if (!flat && span->tilted) {
        polynomial_columns(cells, RP_FLAT_CELL, 2, u2 * u2, part);
        position[2] = (part[0] + u * part[1]) + u2 * (part[2] + u * part[3]);
    }
}

/* The same for a slot's bodies. Circular orbits need no search for the cell, and no transposition. */
INLINE void look_up_slot(const struct rp_span *span, struct slot *slot, vec t, bool flat) {
    if (!span->one_cell) {
        look_up(span, &slot->reading, cell_at(&slot->reading, t), flat, slot->body);
        return;
    }
    const vec u = cell_at(&slot->reading, t), u2 = u * u, *c = slot->only_cell;
    vec part[4];
    for (int k = 0; k < 4; k++) part[k] = (c[8 + k] * u2 + c[4 + k]) * u2 + c[k];
    slot->body[0] = part[0] + u * part[2];
    slot->body[1] = part[1] + u * part[3];
    slot->body[2] = splat(0);
}

/* The velocity of a slot's bodies in their frames. Call once they have been looked up at `t`. */
INLINE void look_up_velocity(const struct rp_span *span, const struct slot *slot, vec t, bool flat, vec velocity[3]) {
    vec later[3];
    look_up(span, &slot->reading, cell_at(&slot->reading, t) + MOMENT, flat, later);
    for (int k = 0; k < 3; k++) velocity[k] = (later[k] - slot->body[k]) * slot->reading.cells_per_time * (1 / MOMENT);
}

/* The same body for all lanes. */
INLINE void look_up_track(const struct rp_span *span, const struct rp_track *track, vec t, vec position[3]) {
    struct reading reading = {.cells_per_time = splat(track->cells_per_time), .last_cell = splat(track->last_cell)};
    EACH_LANE(l) reading.cells[l] = track->cells.data;
    look_up(span, &reading, cell_at(&reading, t), false, position);
}

#endif

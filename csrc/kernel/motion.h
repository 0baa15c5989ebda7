/* The equations of motion about the star. `coupled` (the SCA) and `flat` (z = 0 throughout) are
 * constants wherever these are inlined, so each case compiles without the others' work. */
#ifndef RP_MOTION_H
#define RP_MOTION_H

#include "lanes.h"
#include "physics/vector_math.h"

/* Tables and sized grains go through the scalar physics, lane by lane. */
static void sample_gas(const struct rp_span *span, struct pack *pack, const vec y[6], const vec *t) {
    EACH_SET_LANE(l, pack->occupied) {
        const struct rp_pebble *pebble = pack->pebble[l];
        const struct rp_setting setting = {span->disk, span->star_gm, span->start + LANE(*t, l)};
        struct rp_gas gas;
        if (pebble->grain.stokes > 0) {
            gas = rp_gas_at(span->disk, LANE(y[RP_R], l), setting.time, false);
            LANE(pack->gas.linear, l) = 1;
        } else {
            double state[6];
            read_lane(y, l, state);
            const struct rp_flow flow = rp_flow_at(&setting, &pebble->grain, state, LANE(pack->gust, l));
            gas = flow.gas;
            set_stokes(&pack->gas, l, flow.drag.stokes);
            LANE(pack->gas.linear, l) = flow.drag.linear;
        }
        LANE(pack->gas.eta, l) = gas.eta;
        LANE(pack->gas.aspect, l) = gas.aspect;
        LANE(pack->gas.gas_velocity, l) = gas.velocity;
        LANE(pack->gas.resolution, l) = gas.resolution;
    }
}

/* Where a slot's bodies are in their turning frames. */
INLINE void look_up(const struct rp_span *span, const struct slot *slot, vec t, bool flat, vec position[3]) {
    const vec cell = t * slot->cells_per_time - 0.5;
    const vec rounded = vmin(cell, slot->last_cell) + ROUNDER;
    const vec u = cell - (rounded - ROUNDER), u2 = u * u;
    const vbits index = to_bits(rounded);
    const size_t cell_size = !flat && span->tilted ? RP_TILTED_CELL : RP_FLAT_CELL;
    const double *cells[RP_WIDTH];
    EACH_LANE(l) cells[l] = slot->cells[l] + (uint32_t)LANE(index, l) * cell_size;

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

/* The bodies' pull on the pebble, less their pull on the star. */
INLINE struct cylindrical bodies_pull(const struct rp_span *span, struct pack *pack, const vec y[6], vec t, bool flat,
                                      bool remember) {
    struct cylindrical pull = {pack->ring_pull, splat(0), splat(0)};
    for (struct slot *slot = pack->slots; slot < pack->slots + pack->n_slots; slot++) {
        vec body[3], sine, cosine;
        look_up(span, slot, t, flat, body);
        const vec angle = wrap_angle(y[RP_PHI] - (slot->phase + slot->rate * t));
        vsincos(angle, &sine, &cosine);
        const vec radial = body[0] * cosine + body[1] * sine, azimuthal = body[1] * cosine - body[0] * sine;

        vec distance2 = square(radial - y[RP_R]) + square(azimuthal), orbit2 = square(body[0]) + square(body[1]);
        if (!flat) {
            distance2 += square(body[2] - y[RP_Z]);
            orbit2 += square(body[2]);
        }
        const vec distance = vsqrt(distance2), distance3 = distance2 * distance, orbit3 = orbit2 * vsqrt(orbit2);
        const vec both = slot->gm / (distance3 * orbit3), tide = both * orbit3, indirect = both * distance3;
        pull.r += tide * (radial - y[RP_R]) - indirect * radial;
        pull.phi += (tide - indirect) * azimuthal;
        if (!flat) pull.z += tide * (body[2] - y[RP_Z]) - indirect * body[2];
        if (remember) {
            slot->angle = angle;
            slot->distance = distance;
            slot->tide = tide;
        }
    }
    return pull;
}

INLINE struct cylindrical lane_gas_velocity(const struct rp_span *span, const struct pack *pack, const struct place *at,
                                            bool flat) {
    return gas_velocity(at, pack->gas.eta, pack->gas.gas_velocity, pack->gas.aspect, flat ? 0 : span->disk->alpha,
                        pack->gust);
}

INLINE void position_rates(const struct place *at, struct cylindrical velocity, vec rates[6]) {
    rates[RP_R] = velocity.r;
    rates[RP_PHI] = at->omega + velocity.phi * at->inverse_radius;
    rates[RP_Z] = velocity.z;
}

/* The full equation. */
INLINE void velocity_rates(const struct pack *pack, const struct place *at, struct cylindrical v,
                           struct cylindrical gas, struct cylindrical pull, bool flat, vec rates[6]) {
    const vec drag = at->omega * pack->gas.inverse_stokes, slip = v.phi * at->inverse_radius;
    /* How fast the circular speed falls along the path, over 1.5 omega. */
    const vec outward =
        flat ? v.r : at->radius * (at->radius * v.r + at->z * v.z) / (square(at->radius) + square(at->z));
    rates[RP_V_R] = pull.r + v.phi * (2 * at->omega + slip) + drag * (gas.r - v.r);
    rates[RP_V_PHI] = pull.phi - v.r * (2 * at->omega + slip) + 1.5 * at->omega * outward + drag * (gas.phi - v.phi);
    if (!flat) rates[RP_V_Z] = pull.z - square(at->omega) * at->z + drag * (gas.z - v.z);
}

INLINE struct cylindrical velocity_in(const vec y[6]) {
    return (struct cylindrical){y[RP_V_R], y[RP_V_PHI], y[RP_V_Z]};
}

INLINE void stage_rates(const struct rp_span *span, struct pack *pack, const vec y[6], vec t, bool coupled, bool flat,
                        vec rates[6]) {
    if (span->varied) {
        /* Copies, so that the fast path's state can stay in registers. */
        const vec state[6] = {y[0], y[1], y[2], y[3], y[4], y[5]}, time = t;
        sample_gas(span, pack, state, &time);
    }
    const struct cylindrical pull = bodies_pull(span, pack, y, t, flat, false);
    const struct place at = place_at(span->star_gm, y[RP_R], y[RP_Z], flat);
    const struct cylindrical gas = lane_gas_velocity(span, pack, &at, flat);
    if (coupled) {
        position_rates(&at, terminal_velocity(&at, gas, pull, pack->gas.stokes, pack->gas.coupling), rates);
    } else {
        position_rates(&at, velocity_in(y), rates);
        velocity_rates(pack, &at, velocity_in(y), gas, pull, flat, rates);
    }
}

#endif

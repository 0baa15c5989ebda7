/* The equations of motion about each lane's centre. `coupled` (the SCA) and `flat` (z = 0 throughout) are
 * constants wherever these are inlined, so each case compiles without the others' work. */
#ifndef RP_MOTION_H
#define RP_MOTION_H

#include "frame.h"
#include "gas.h"

/* A stage runs the next four functions in this order, once the packs' points and times are set and the bodies sighted.
 */
INLINE void find_period(struct pack *pack, bool flat) {
    pack->at.inverse_omega = inverse_omega_at(pack->frame.inverse_gm, pack->point[RP_R], pack->point[RP_Z], flat);
}

/* Where the bodies are, along each pebble's own radius and azimuth. */
INLINE void turn_bodies(const struct batch *batch, int stage, bool flat) {
    EACH_SLOT_OF_BATCH(slot, batch)
        slot->angle = wrap_angle(slot->pack->point[RP_PHI] - (slot->phase + slot->rate * slot->pack->time));
    EACH_SLOT_OF_BATCH(slot, batch) {
        const vec *body = slot->sightings[stage].x;
        const vec planar2 = square(body[0]) + square(body[1]), orbit2 = flat ? planar2 : planar2 + square(body[2]);
        slot->orbit3 = orbit2 * vsqrt(orbit2);
        vec sine, cosine;
        vsincos(slot->angle, &sine, &cosine);
        slot->radial = body[0] * cosine + body[1] * sine;
        slot->azimuthal = body[1] * cosine - body[0] * sine;
        slot->height = flat ? splat(0) : body[2];
        if (stage > 0) continue;
        slot->sine = sine;
        slot->cosine = cosine;
    }
}

INLINE void find_places(const struct rp_span *span, const struct batch *batch) {
    EACH_PACK(pack, batch) {
        pack->at = place_with(pack->at.inverse_omega, pack->point[RP_R], pack->point[RP_Z]);
        start_pull(pack);
    }
    if (span->restless) find_gas(span, batch);
}

/* The bodies' pull on each pebble, less their pull on the star. */
INLINE void find_pulls(const struct rp_span *span, const struct batch *batch, int stage, bool flat) {
    if (__builtin_expect(batch->disturbed, false))
        EACH_PACK(pack, batch)
            if (pack->disturbed) pull_about_centre(span, pack);
    EACH_SLOT_OF_BATCH(slot, batch) {
        const struct pack *pack = slot->pack;
        const vec planar2 = square(slot->radial - pack->point[RP_R]) + square(slot->azimuthal);
        const vec distance2 = flat ? planar2 : planar2 + square(slot->height - pack->point[RP_Z]);
        const vec distance = vsqrt(distance2);
        slot->distance3 = distance2 * distance;
        if (stage == 0) slot->distance = distance;
    }
    EACH_SLOT_OF_BATCH(slot, batch) {
        struct pack *pack = slot->pack;
        const vec outward = slot->radial - pack->point[RP_R], upward = slot->height - pack->point[RP_Z];
        const vec distance3 = slot->distance3, both = slot->gm / (distance3 * slot->orbit3);
        const vec tide = both * slot->orbit3, indirect = both * distance3;
        pack->pull.r += tide * outward - indirect * slot->radial;
        pack->pull.phi += (tide - indirect) * slot->azimuthal;
        if (!flat) pack->pull.z += tide * upward - indirect * slot->height;
        if (stage == 0) slot->tide = tide;
    }
}

INLINE void position_rates(const struct place *at, struct cylindrical velocity, bool flat, vec rates[6]) {
    rates[RP_R] = velocity.r;
    rates[RP_PHI] = at->omega + velocity.phi * at->inverse_radius;
    if (!flat) rates[RP_Z] = velocity.z;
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

INLINE void stage_rates(const struct pack *pack, bool coupled, bool flat, vec rates[6]) {
    const struct place at = pack->at;
    const struct cylindrical gas = lane_gas_velocity(pack, &at, flat);
    if (coupled) {
        position_rates(&at, terminal_velocity(&at, gas, pack->pull, pack->gas.stokes, pack->gas.coupling), flat, rates);
    } else {
        position_rates(&at, velocity_in(pack->point), flat, rates);
        velocity_rates(pack, &at, velocity_in(pack->point), gas, pack->pull, flat, rates);
    }
}

#endif

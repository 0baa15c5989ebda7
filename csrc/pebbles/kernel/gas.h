/* The gas at each lane's pebble, where it changes from place to place or with radial gusts. */
#ifndef RP_KERNEL_GAS_H
#define RP_KERNEL_GAS_H

#include "base/vector_math.h"
#include "lanes.h"

/* Steps end at the disk's dispersal, and a step that began before it sees gas to its end. So does a
 * pebble in the SCA, until it has left that with the velocity that the gas gave it. */
static bool has_outlived_gas(const struct rp_span *span, const struct pack *pack, int l) {
    return LANE(pack->t, l) >= span->disk->dispersal - span->start;
}

static double time_of_gas(const struct rp_span *span, const struct pack *pack, int l) {
    const double time = span->start + LANE(pack->time, l), dispersal = span->disk->dispersal;
    if (has_outlived_gas(span, pack, l) && !pack->pebble[l]->coupled) return fmax(time, dispersal);
    return time < dispersal ? time : nextafter(dispersal, -INFINITY);
}

static __attribute__((noinline)) void ask_disk(const struct rp_span *span, struct pack *pack, unsigned lanes) {
    EACH_SET_LANE(l, lanes) {
        double values[RP_QUANTITIES];
        rp_sample_gas(span, LANE(pack->point[RP_R], l), time_of_gas(span, pack, l), values);
        for (int q = 0; q < RP_QUANTITIES; q++) LANE(pack->gas.values[q], l) = values[q];
    }
}

static __attribute__((noinline)) void copy_patches(struct pack *pack, vbits keys, unsigned lanes, int n_quantities) {
    struct rp_patches *patches = pack->patches;
    EACH_SET_LANE(l, lanes) {
        const struct rp_patch *patch = rp_find_patch(patches, LANE(keys, l));
        for (int part = 0; part < (patches->n_slabs == 1 ? 1 : 2); part++)
            for (int q = 0; q < n_quantities; q++)
                for (int power = 0; power < 4; power++)
                    LANE(pack->patch[part][q][power], l) = patch->terms[part][q][power];
    }
    pack->patch_keys = keys;
}

INLINE vec cubic_at(const vec c[4], vec u) { return ((c[3] * u + c[2]) * u + c[1]) * u + c[0]; }

INLINE void read_patches(const struct rp_span *span, struct pack *pack, bool steady, int n_quantities) {
    const struct rp_patches *patches = pack->patches;
    const vbits radius = to_bits(pack->point[RP_R]);
    const vec u = from_bits((radius << (64 - patches->radius_shift)) >> 12 | to_bits(splat(1))) - 1.5;
    /* The highest bit keeps a key from being 0, and is shifted out again by the fit. */
    vbits keys = (radius >> patches->radius_shift) << RP_SLAB_BITS | 1ull << 63;
    vec later = splat(0);
    if (!steady) {
        const vec slab = pack->time * (patches->n_slabs / span->length) - 0.5;
        const vec rounded = vmax(vmin(slab, splat(patches->n_slabs - 1)), splat(0)) + ROUNDER;
        keys |= to_bits(rounded) & ((1 << RP_SLAB_BITS) - 1);
        later = slab - (rounded - ROUNDER);
    }
    const unsigned moved = lane_bits((mask)(keys != pack->patch_keys));
    if (moved) copy_patches(pack, keys, moved, n_quantities);

    vec *values = pack->gas.values;
    values[RP_RESOLUTION] = pack->patch[0][RP_RESOLUTION][0];
    for (int q = RP_ETA; q < n_quantities; q++) values[q] = cubic_at(pack->patch[0][q], u);
    if (!steady)
        for (int q = 0; q < n_quantities; q++) values[q] += later * cubic_at(pack->patch[1][q], u);
    const unsigned failed = pack->occupied & lane_bits(pack->gas.values[RP_RESOLUTION] < 0);
    if (failed) ask_disk(span, pack, failed);
}

INLINE struct cylindrical lane_gas_velocity(const struct pack *pack, const struct place *at, bool flat) {
    const struct surroundings *gas = &pack->gas;
    return gas_velocity(at, gas->lag, gas->radial, gas->values[RP_ASPECT], flat ? splat(0) : gas->values[RP_ALPHA],
                        flat ? splat(0) : gas->root_alpha, pack->gust);
}

/* The drag on sized grains, and on any once the gas is gone. Epstein's law takes no scalar work. */
static __attribute__((noinline)) void find_drag(const struct rp_span *span, struct pack *pack) {
    struct surroundings *gas = &pack->gas;
    const struct place *at = &pack->at;
    const vec height = gas->values[RP_ASPECT] * at->radius, surface_density = gas->values[RP_SURFACE_DENSITY];
    const vec column = span->flat ? surface_density : surface_density * thinning_at(at->z, height);
    const mask sized = pack->grain_size > 0;
    const vec stokes = vmin(epstein_stokes(pack->grain_size, pack->grain_density, column), splat(RP_LARGEST_STOKES));
    gas->stokes = choose(sized, stokes, gas->stokes);
    gas->linear = splat(1);

    const mask large = size_in_free_paths(pack->grain_size, column, height, span->disk) > RP_EPSTEIN_LIMIT;
    const unsigned others = lane_bits((sized & large) | (pack->t >= span->disk->dispersal - span->start));
    EACH_SET_LANE(l, others & pack->occupied) {
        const struct cylindrical wind = lane_gas_velocity(pack, at, span->flat);
        const vec *y = pack->point;
        const vec speed =
            vsqrt(square(y[RP_V_R] - wind.r) + square(y[RP_V_PHI] - wind.phi) + square(y[RP_V_Z] - wind.z));
        const struct rp_gas local = {.aspect = LANE(gas->values[RP_ASPECT], l),
                                     .surface_density = LANE(surface_density, l),
                                     .dispersed = time_of_gas(span, pack, l) >= span->disk->dispersal};
        const struct rp_drag drag = rp_drag_on(&pack->pebble[l]->grain, span->disk, &local, LANE(at->radius, l),
                                               LANE(at->z, l), LANE(at->omega, l), LANE(speed, l));
        LANE(gas->stokes, l) = drag.stokes;
        LANE(gas->linear, l) = drag.linear && !has_outlived_gas(span, pack, l);
    }
    gas->inverse_stokes = 1 / gas->stokes;
    gas->coupling = 1 / (1 + square(gas->stokes));
}

INLINE void find_wind(struct pack *pack) {
    pack->gas.lag = lag_of(pack->gas.values[RP_ETA], pack->frame.spin);
    pack->gas.radial = pack->gas.values[RP_VELOCITY];
}

INLINE void stir(const struct rp_span *span, struct pack *pack) {
    struct surroundings *gas = &pack->gas;
    find_wind(pack);
    add_radial_turbulence(&pack->at, gas->values[RP_ASPECT], span->root_alpha_radial, gas->values[RP_MIXING],
                          pack->planar_gusts, &gas->lag, &gas->radial);
}

INLINE void read_all_patches(const struct rp_span *span, const struct batch *batch, int n_quantities) {
    EACH_PACK(pack, batch) {
        if (pack->patches->n_slabs == 1) read_patches(span, pack, true, n_quantities);
        else read_patches(span, pack, false, n_quantities);
        find_wind(pack);
    }
}

/* Call once the packs' places and times are set. */
static __attribute__((noinline)) void find_gas(const struct rp_span *span, const struct batch *batch) {
    if (span->varied) {
        const bool alpha_varies = !span->flat && span->disk->alpha_knots;
        if (span->sized || span->diffuses || alpha_varies) read_all_patches(span, batch, RP_QUANTITIES);
        else if (span->flat) read_all_patches(span, batch, RP_ASPECT);
        else read_all_patches(span, batch, RP_MIXING);
        if (alpha_varies)
            EACH_PACK(pack, batch) pack->gas.root_alpha = vsqrt(vmax(pack->gas.values[RP_ALPHA], splat(0)));
    }
    if (span->diffuses)
        EACH_PACK(pack, batch) stir(span, pack);
    if (span->sized || span->disperses)
        EACH_PACK(pack, batch) find_drag(span, pack);
}

#endif

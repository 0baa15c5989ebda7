/* The gas in the form that the kernel reads fastest, whatever the disk: on each small patch of radius and time, a
 * cubic in radius that changes linearly in time. A patch is fitted when first needed, and checked against the disk
 * itself. Where it fails, as at a kink or a cliff, the kernel asks the disk instead. */
#ifndef RP_PATCHES_H
#define RP_PATCHES_H

#include "span.h"

/* A flat and laminar run needs only those before RP_ASPECT, and most others only those before RP_MIXING. The
 * resolution is constant over a patch, and negative in one that failed. */
enum { RP_RESOLUTION, RP_ETA, RP_VELOCITY, RP_ASPECT, RP_MIXING, RP_ALPHA, RP_SURFACE_DENSITY, RP_QUANTITIES };

/* [at the middle of its time, change over it][quantity][power], for radii from -1/2 to 1/2. */
struct rp_patch {
    double terms[2][RP_QUANTITIES][4];
};

/* One thread's. A patch's key is the leading bits of its radii, and below those the number of its slab of time. */
struct rp_patches {
    const struct rp_span *span;
    int radius_shift, n_slabs;
    size_t count, capacity; /* there are twice `capacity` entries, a power of two */
    struct rp_patch_entry {
        uint64_t key; /* 0 if free */
        struct rp_patch *patch;
    } * entries;
    struct rp_patch *memory;
};

#define RP_SLAB_BITS 4

/* Returns false if memory is short. */
bool rp_patches_init(struct rp_patches *patches, const struct rp_span *span, size_t n_pebbles);
void rp_patches_free(struct rp_patches *patches);

/* The patch lasts until the next call. */
const struct rp_patch *rp_find_patch(struct rp_patches *patches, uint64_t key);

/* Asks the disk. `time` is the simulation's. */
void rp_sample_gas(const struct rp_span *span, double radius, double time, double values[RP_QUANTITIES]);

#endif

/* Random numbers that depend only on a seed, a pebble and a count, never on threads, and the
 * turbulent gusts drawn from them. */
#ifndef RP_TURBULENCE_H
#define RP_TURBULENCE_H

#include <math.h>
#include <stdint.h>

#include "base/vector.h"
#include "disk.h"

/* A gust lasts this long in units of the correlation time, 1 / omega. */
#define RP_GUST_LENGTH 0.5

/* Gusts leave a tracer well mixed if it also drifts at D / r times this: the slope of r Sigma and of the gusts' speed.
 * The last term makes up for a gust's length being set by the radius at which it starts. */
static inline double rp_mixing_slope(const struct rp_gas *gas) {
    return 1 - gas->surface_density_slope - gas->temperature_slope / 2 + 0.75 * RP_GUST_LENGTH;
}

#define RP_STREAM_STRIDE 0x9e3779b97f4a7c15

/* The finalizer of SplitMix64. */
INLINE vbits vscramble(vbits x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

static inline uint64_t rp_scramble(uint64_t x) {
    const vbits scrambled = vscramble(x + (vbits){0});
    return LANE(scrambled, 0);
}

static inline uint64_t rp_random_stream(uint64_t seed, int64_t pebble) {
    return rp_scramble(rp_scramble(seed) + RP_STREAM_STRIDE * (uint64_t)(pebble + 1));
}

static inline uint64_t rp_random_bits(uint64_t *stream) { return rp_scramble(*stream += RP_STREAM_STRIDE); }

/* In (0, 1). */
static inline double rp_uniform(uint64_t *stream) { return ((double)(rp_random_bits(stream) >> 12) + 0.5) * 0x1p-52; }

static inline double rp_normal(uint64_t *stream) {
    const double length = sqrt(-2 * log(rp_uniform(stream)));
    return length * cos(2 * M_PI * rp_uniform(stream));
}

/* An Ornstein-Uhlenbeck process of unit variance, held constant over each gust. This `memory`
 * gives the steps exactly the diffusivity of the continuous process. The innovation is a sum of
 * four uniform numbers: it has the right variance, and a gust sums many of them. */
INLINE vec next_gust(vec gust, vbits *stream) {
    const double memory = (2 - RP_GUST_LENGTH) / (2 + RP_GUST_LENGTH);
    const vbits bits = vscramble(*stream += RP_STREAM_STRIDE);
    const vbits sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    const vec centred = from_bits(sum | to_bits(splat(0x1p52))) - (0x1p52 + 2 * 0xffff);
    return memory * gust + sqrt(3 * (1 - memory * memory)) * 0x1p-16 * centred;
}

static inline bool rp_has_gusts(const struct rp_disk *disk) { return disk->alpha > 0 || disk->alpha_radial > 0; }

/* Renews the vertical gust, and the radial and azimuthal ones, in the lanes where they are `over`. */
INLINE void next_gusts(const struct rp_disk *disk, mask over, vec *vertical, vec planar[2], vbits *stream) {
    vbits next = *stream;
    if (disk->alpha > 0) *vertical = choose(over, next_gust(*vertical, &next), *vertical);
    if (disk->alpha_radial > 0)
        for (int k = 0; k < 2; k++) planar[k] = choose(over, next_gust(planar[k], &next), planar[k]);
    *stream = to_bits(choose(over, from_bits(next), from_bits(*stream)));
}

#endif

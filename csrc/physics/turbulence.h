/* Random numbers that depend only on a seed, a pebble and a count, never on threads, and the
 * turbulent gusts drawn from them. */
#ifndef RP_TURBULENCE_H
#define RP_TURBULENCE_H

#include <math.h>
#include <stdint.h>

/* A gust lasts this long in units of the correlation time, 1 / omega. */
#define RP_GUST_LENGTH 0.5

/* The finalizer of SplitMix64. */
static inline uint64_t rp_scramble(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

static inline uint64_t rp_random_stream(uint64_t seed, int64_t pebble) {
    return rp_scramble(rp_scramble(seed) + 0x9e3779b97f4a7c15 * (uint64_t)(pebble + 1));
}

static inline uint64_t rp_random_bits(uint64_t *stream) { return rp_scramble(*stream += 0x9e3779b97f4a7c15); }

/* In (0, 1). */
static inline double rp_uniform(uint64_t *stream) { return ((double)(rp_random_bits(stream) >> 12) + 0.5) * 0x1p-52; }

static inline double rp_normal(uint64_t *stream) {
    const double length = sqrt(-2 * log(rp_uniform(stream)));
    return length * cos(2 * M_PI * rp_uniform(stream));
}

/* An Ornstein-Uhlenbeck process of unit variance, held constant over each gust. This `memory`
 * gives the steps exactly the diffusivity of the continuous process. The innovation is a sum of
 * four uniform numbers: it has the right variance, and a gust sums many of them. */
static inline double rp_next_gust(double gust, uint64_t *stream) {
    const double memory = (2 - RP_GUST_LENGTH) / (2 + RP_GUST_LENGTH);
    const uint64_t bits = rp_random_bits(stream);
    const int64_t sum = (int64_t)((bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48));
    return memory * gust + sqrt(3 * (1 - memory * memory)) * 0x1p-16 * (double)(sum - 2 * 0xffff);
}

#endif

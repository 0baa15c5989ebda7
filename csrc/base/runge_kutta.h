/* The embedded 5(4) pair of Cash & Karp (1990). It carries nothing from one step to the next,
 * so a lane can change pebble, regime or gust between any two steps at no cost. */
#ifndef RP_RUNGE_KUTTA_H
#define RP_RUNGE_KUTTA_H

#include "vector.h"

#define STAGES 6

/* The pair is stable on decay up to steps of 3.7 time constants. */
#define STABLE_STEP 3.0

static const double stage_time[STAGES] = {0, 1. / 5, 3. / 10, 3. / 5, 1, 7. / 8};
static const double stage_weight[STAGES][STAGES] = {
    {0},
    {1. / 5},
    {3. / 40, 9. / 40},
    {3. / 10, -9. / 10, 6. / 5},
    {-11. / 54, 5. / 2, -70. / 27, 35. / 27},
    {1631. / 55296, 175. / 512, 575. / 13824, 44275. / 110592, 253. / 4096},
};
static const double result_weight[STAGES] = {37. / 378, 0, 250. / 621, 125. / 594, 0, 512. / 1771};
static const double error_weight[STAGES] = {
    37. / 378 - 2825. / 27648, 0, 250. / 621 - 18575. / 48384, 125. / 594 - 13525. / 55296, -277. / 14336,
    512. / 1771 - 1. / 4};

/* The first `n` stages' rates of one component, weighted. */
INLINE vec combine(const double weight[STAGES], int n, vec rates[STAGES][6], int component) {
    vec sum = weight[0] * rates[0][component];
#pragma GCC unroll 6
    for (int s = 1; s < n; s++)
        if (!__builtin_constant_p(weight[s]) || weight[s] != 0) sum += weight[s] * rates[s][component];
    return sum;
}

/* The factor on a step whose squared error was `error2` tolerances: about 0.85 error2^(-1/10).
 * A double's bits are nearly its logarithm, so shifts stand in for the power. */
INLINE vec step_factor(vec error2) {
    const uint64_t one = 0x3ff0000000000000;
    const vbits bits = to_bits(vmin(error2, splat(1e7)));
    const vbits tenth = (bits >> 4) + (bits >> 5) + (bits >> 7);
    return vmin(0.83 * from_bits(one + (one >> 4) + (one >> 5) + (one >> 7) - tenth), splat(5));
}

#endif

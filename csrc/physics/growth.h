/* Growth by the formula: dm = efficiency times the pebble mass that arrives. */
#ifndef RP_GROWTH_H
#define RP_GROWTH_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/export.h"

enum { RP_PUBLISHED_FIT, RP_CALIBRATED_FIT, RP_LARGE_STOKES_FIT };

/* An embryo in the formula's units. Its radius follows its mass at constant density. */
struct rp_embryo {
    double q, eta, stokes, e, inc, radius_ratio, alpha, aspect, q_isolation;
    int64_t three_dimensional, vertical_only, fit;
};

/* The published efficiency before saturation. */
double rp_capture_rate(const struct rp_embryo *embryo);

/* The fits take `drift`, the inward speed times 1 + St^2, to be 2 eta St. Gas that flows makes it more or less. */
double rp_efficiency_at_drift(const struct rp_embryo *embryo, double drift);

/* Whether the embryo is outside the range of its fit. */
bool rp_is_beyond_fit(const struct rp_embryo *embryo);

/* The factor on a radius when the mass grows by the fraction `gain`. */
static inline double rp_swelling(double gain) {
    return fabs(gain) < 1e-5 ? 1 + gain * (1. / 3 - gain * (1. / 9)) : cbrt(1 + gain);
}

/* q[i][k] is embryo i's mass once supplied[k] has drifted past. Each has the supply to itself. */
RP_EXPORT void rp_growth_tracks(size_t n, const struct rp_embryo *embryos, size_t n_supplied, const double *supplied,
                                double *q);

#endif

/* Our own fit of the efficiency, which fades into the published one outside the range of its measurements. */
#ifndef RP_CALIBRATED_H
#define RP_CALIBRATED_H

#include "calibrated_constants.h"

/* The factor by which the inputs lie outside the range, or at most 1 inside it. Thinner layers and smaller planets
 * than were measured lie between those and 0, which was measured too. */
INLINE vec beyond_calibration(vec q, vec eta, vec stokes, vec e, vec radius, vec inc, vec alpha, vec aspect) {
    const vec low = vmin(vmin(q * 1e9, eta * (1 / 5e-4)), stokes * 1e3);
    const vec high = vmax(vmax(vmax(q * 1e4, eta * 1e2), vmax(stokes, e * (1 / 0.3))),
                          vmax(inc * (1 / 0.05), alpha * vmax(splat(1e2), square(aspect) * 1e4)));
    /* The radius is at most 0.08 Hill radii. This one counts by volume. */
    return vmax(high, vmax(1 / (low + TINY), 3 * cube(radius * (1 / 0.08)) / (q + TINY)));
}

/* Whether to warn. The slack lets a limit pass that was rounded. */
INLINE mask is_outside_calibration(vec beyond, vec alpha, vec aspect) {
    const double slack = 1 + 1e-9;
    return (beyond > slack) | ((alpha > 0) & ((aspect > 0.1 * slack) | (aspect < 0.02 / slack)));
}

INLINE vec efficiency_calibrated(vec q, vec eta, vec stokes, vec e, vec radius, vec inc, vec alpha, vec aspect,
                                 vec dwell, vec beyond) {
    const bool flat = !lane_bits(inc + alpha > 0);
    const vec ours = flat ? calibrated_form(&CALIBRATION, q, eta, stokes, e, radius, inc, alpha, aspect, dwell, true)
                          : calibrated_form(&CALIBRATION, q, eta, stokes, e, radius, inc, alpha, aspect, dwell, false);
    if (!lane_bits(beyond > 1)) return ours;
    const vec published = saturation(dwell * (flat ? rate_2d(q, eta, stokes, e, radius)
                                                   : rate_3d(q, eta, stokes, alpha, aspect, e, inc, radius, splat(0))));
    /* The fade ends a factor of 3 outside. */
    const vec x = 0.5 * (vmax(beyond, splat(1)) - 1);
    return choose(x < 1, ours + square(x) * (3 - 2 * x) * (published - ours), published);
}

/* For gas that flows; see calibrated_form for `dwell`. */
double rp_efficiency_calibrated_in_flow(double q, double eta, double stokes, double e, double radius_ratio, double inc,
                                        double alpha, double aspect, double dwell);

#endif

#include "growth.h"

#include <float.h>
#include <math.h>

#include "calibrated.h"
#include "rebound_pebbles.h"

/* Fractional gains of mass: below the first, one Euler step errs by under 1e-5 of the gain;
 * the second is the longest stride of the Runge-Kutta steps used above it. */
#define SMALL_GAIN 2e-5
#define STRIDE 0.2
/* How far the efficiency may stray from a straight line within one step, as a fraction of itself.
 * This shortens the steps at the onset of settling, and at the kink where Δv changes its cause. */
#define BEND 3e-3

double rp_capture_rate(const struct rp_embryo *b) {
    if (!b->three_dimensional) return rp_efficiency_2d(b->q, b->eta, b->stokes, b->e, b->radius_ratio, 0);
    return rp_efficiency_3d(b->q, b->eta, b->stokes, b->alpha, b->aspect, b->e, b->inc, b->radius_ratio,
                            (int)b->vertical_only, 0);
}

double rp_efficiency_at_drift(const struct rp_embryo *b, double drift) {
    const double dwell = 2 * b->eta * b->stokes / drift;
    if (b->fit == RP_CALIBRATED_FIT)
        return rp_efficiency_calibrated_in_flow(b->q, b->eta, b->stokes, b->e, b->radius_ratio, b->inc, b->alpha,
                                                b->aspect, dwell);
    if (b->fit == RP_LARGE_STOKES_FIT && b->stokes >= 1)
        return rp_efficiency_large_stokes(b->q, b->eta / dwell, b->stokes, b->radius_ratio);
    return saturation(rp_capture_rate(b) * dwell);
}

bool rp_is_beyond_fit(const struct rp_embryo *b) {
    if (b->fit == RP_CALIBRATED_FIT) {
        const double beyond =
            beyond_calibration(b->q, b->eta, b->stokes, b->e, b->radius_ratio, b->inc, b->alpha, b->aspect);
        return is_outside_calibration(beyond, b->alpha, b->aspect);
    }
    if (b->stokes < 1) return false;
    if (b->fit == RP_PUBLISHED_FIT) return true;
    const double height = fmax(b->inc, pebble_scale_height(b->stokes, b->alpha, b->aspect));
    return fmax(b->e, 10 * height) > cbrt(b->q / 3);
}

static double efficiency(const struct rp_embryo *embryo, double gained) {
    struct rp_embryo grown = *embryo;
    grown.q += gained;
    grown.radius_ratio *= rp_swelling(gained / embryo->q);
    return rp_saturation(rp_capture_rate(&grown));
}

/* The mean efficiency over one step, which starts at `k1`, and its bend in units of BEND. */
static double mean_efficiency(const struct rp_embryo *embryo, double gained, double k1, double portion, double *bend) {
    const double k2 = efficiency(embryo, gained + portion / 2 * k1);
    const double k3 = efficiency(embryo, gained + portion / 2 * k2);
    const double k4 = efficiency(embryo, gained + portion * k3);
    *bend = fabs(k1 - k2 - k3 + k4) / k1 / BEND;
    return (k1 + 2 * (k2 + k3) + k4) / 6;
}

/* The gain once pebbles of mass `supplied` have drifted past. */
static double gain_from(const struct rp_embryo *embryo, double supplied) {
    const double room = embryo->q_isolation - embryo->q;
    /* Strides are fractions of the mass, so without one they would never end. */
    if (room <= 0 || !(embryo->q >= DBL_MIN)) return 0;

    double gained = 0, k1 = efficiency(embryo, 0), stride = STRIDE;
    while (supplied > 0 && k1 > 0) {
        const double q = embryo->q + gained;
        const double portion = supplied * k1 <= stride * q ? supplied : stride * q / k1;
        double mean = k1;
        if (portion * k1 > SMALL_GAIN * q) {
            double bend;
            mean = mean_efficiency(embryo, gained, k1, portion, &bend);
            /* The bend goes as the stride squared. The floor keeps it from sinking into Euler steps for good. */
            const double tried = portion * k1 / q;
            stride = fmax(2 * SMALL_GAIN, fmin(STRIDE, tried * fmin(2, 0.9 / sqrt(bend))));
            if (bend > 1 && tried > 4 * SMALL_GAIN) continue;
        }
        gained += portion * mean;
        if (gained >= room) return room;
        supplied -= portion;
        if (supplied > 0) k1 = efficiency(embryo, gained);
    }
    return gained;
}

void rp_growth_tracks(size_t n, const struct rp_embryo *embryos, size_t n_supplied, const double *supplied, double *q) {
    for (size_t i = 0; i < n; i++) {
        struct rp_embryo embryo = embryos[i];
        for (size_t k = 0; k < n_supplied; k++) {
            const double gained = gain_from(&embryo, supplied[k] - (k ? supplied[k - 1] : 0));
            embryo.radius_ratio *= rp_swelling(gained / embryo.q);
            q[i * n_supplied + k] = embryo.q += gained;
        }
    }
}

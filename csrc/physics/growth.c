#include "growth.h"

#include <float.h>
#include <math.h>

#include "rebound_pebbles.h"

/* Fractional gains of mass: below the first, one Euler step errs by under 1e-5 of the gain;
 * the second is the longest stride of the Runge-Kutta steps used above it. */
#define SMALL_GAIN 2e-5
#define STRIDE 0.2
/* How far the efficiency may stray from a straight line within one step, as a fraction of itself.
 * This shortens the steps at the onset of settling, and at the kink where Δv changes its cause. */
#define BEND 3e-3

double rp_swelling(double gain) { return fabs(gain) < 1e-5 ? 1 + gain * (1. / 3 - gain * (1. / 9)) : cbrt(1 + gain); }

static double efficiency(const struct rp_embryo *b, double gained) {
    const double q = b->q + gained;
    const double radius = gained > 0 ? b->radius_ratio * rp_swelling(gained / b->q) : b->radius_ratio;
    if (!b->three_dimensional) return rp_efficiency_2d(q, b->eta, b->stokes, b->e, radius, 1);
    return rp_efficiency_3d(q, b->eta, b->stokes, b->alpha, b->aspect, b->e, b->inc, radius, (int)b->vertical_only, 1);
}

/* The mean efficiency over one step, which starts at `k1`, and its bend in units of BEND. */
static double mean_efficiency(const struct rp_embryo *embryo, double gained, double k1, double portion, double *bend) {
    const double k2 = efficiency(embryo, gained + portion / 2 * k1);
    const double k3 = efficiency(embryo, gained + portion / 2 * k2);
    const double k4 = efficiency(embryo, gained + portion * k3);
    *bend = fabs(k1 - k2 - k3 + k4) / k1 / BEND;
    return (k1 + 2 * (k2 + k3) + k4) / 6;
}

struct rp_accretion rp_accrete(const struct rp_embryo *embryo, double supplied) {
    const double room = embryo->q_isolation - embryo->q;
    if (room <= 0) return (struct rp_accretion){.blocked = supplied};
    /* Strides are fractions of the mass, so without one they would never end. */
    if (!(embryo->q >= DBL_MIN)) return (struct rp_accretion){0};

    struct rp_accretion accretion = {.efficiency = efficiency(embryo, 0)};
    double k1 = accretion.efficiency, stride = STRIDE;
    while (supplied > 0 && k1 > 0) {
        const double q = embryo->q + accretion.gained;
        const double portion = supplied * k1 <= stride * q ? supplied : stride * q / k1;
        double mean = k1;
        if (portion * k1 > SMALL_GAIN * q) {
            double bend;
            mean = mean_efficiency(embryo, accretion.gained, k1, portion, &bend);
            /* The bend goes as the stride squared. The floor keeps it from sinking into Euler steps for good. */
            const double tried = portion * k1 / q;
            stride = fmax(2 * SMALL_GAIN, fmin(STRIDE, tried * fmin(2, 0.9 / sqrt(bend))));
            if (bend > 1 && tried > 4 * SMALL_GAIN) continue;
        }
        if (accretion.gained + portion * mean >= room) {
            const double missing = room - accretion.gained;
            accretion.blocked = fmax(0, supplied - missing / efficiency(embryo, accretion.gained + missing / 2));
            accretion.gained = room;
            break;
        }
        accretion.gained += portion * mean;
        supplied -= portion;
        if (supplied > 0) k1 = efficiency(embryo, accretion.gained);
    }
    return accretion;
}

void rp_growth_tracks(size_t n, const struct rp_embryo *embryos, size_t n_supplied, const double *supplied, double *q) {
    for (size_t i = 0; i < n; i++) {
        struct rp_embryo embryo = embryos[i];
        for (size_t k = 0; k < n_supplied; k++) {
            const double gained = rp_accrete(&embryo, supplied[k] - (k ? supplied[k - 1] : 0)).gained;
            embryo.radius_ratio *= rp_swelling(gained / embryo.q);
            q[i * n_supplied + k] = embryo.q += gained;
        }
    }
}

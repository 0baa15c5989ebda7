/* Type I migration and damping (Cresswell & Nelson 2008). */
#ifndef RP_MIGRATION_H
#define RP_MIGRATION_H

#include <math.h>

#include "disk.h"
#include "orbit.h"

/* Inverse decay times of angular momentum, eccentricity and inclination. Rates, unlike times,
 * stay finite where the torque changes sign at e/h = 2.02. */
struct rp_rates {
    double momentum, e, inc;
};

struct rp_rates rp_type_one_rates(const struct rp_orbit *orbit, const struct rp_gas *gas, double G, double star_mass,
                                  double mass);

/* What is left of the torque: 0 inside `edge`, rising linearly to 1 at edge + width. */
static inline double rp_edge_taper(double a, double edge, double width) {
    return a >= edge + width ? 1 : a <= edge ? 0 : (a - edge) / width;
}

/* exp(-x) - 1. Nearly every kick is small, and calls to libm in its path would slow it. */
__attribute__((cold)) struct rp_rates rp_large_decays(struct rp_rates x);

/* Good to 5e-12 for |x| < 0.02. */
static inline double rp_small_decay(double x) {
    const double x2 = x * x;
    return -x + x2 * ((1. / 2 - x * (1. / 6)) + x2 * (1. / 24 - x * (1. / 120)));
}

/* The change of velocity under -v/t_m - 2 (v.r) r / (r^2 t_e) - 2 v_z z / t_i over `duration`. */
static inline void rp_damping_kick(const struct rp_state *state, const struct rp_rates *rates, double duration,
                                   double kick[3]) {
    const struct rp_rates x = {rates->momentum * duration, 2 * rates->e * duration, 2 * rates->inc * duration};
    const struct rp_rates decay =
        fabs(x.momentum) + fabs(x.e) + fabs(x.inc) < 0.02
            ? (struct rp_rates){rp_small_decay(x.momentum), rp_small_decay(x.e), rp_small_decay(x.inc)}
            : rp_large_decays(x);
    const double radial = decay.e * (rp_dot(state->x, state->v) / rp_dot(state->x, state->x));
    for (int k = 0; k < 3; k++) kick[k] = decay.momentum * state->v[k] + radial * state->x[k];
    kick[2] += decay.inc * state->v[2];
}

#endif

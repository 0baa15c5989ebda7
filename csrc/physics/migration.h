/* Migration and damping: the timescales of Cresswell & Nelson (2008), and how any such act on an orbit. */
#ifndef RP_MIGRATION_H
#define RP_MIGRATION_H

#include <math.h>

#include "disk.h"
#include "orbit.h"

/* Inverse decay times. Rates, unlike times, add up, and stay finite where a torque changes sign. */
struct rp_damping {
    double momentum, e, inc; /* of the angular momentum, the eccentricity and the inclination */
    double friction;         /* 1 / tau_e of Ida et al. (2020), whose force pulls towards the circular velocity */
};

/* 1 / t_wave of Tanaka & Ward (2004). */
static inline double rp_wave_rate(const struct rp_gas *gas, double a, double G, double star_mass, double mass) {
    const double h2 = gas->aspect * gas->aspect;
    return mass * gas->surface_density * sqrt(G * star_mass * a) / (star_mass * star_mass * h2 * h2);
}

/* In units of 1 / t_wave, with E = e / h and I = inc / h. */
static inline double rp_eccentricity_damping(double E, double I) {
    return 0.780 / (1 - 0.14 * E * E + 0.06 * E * E * E + 0.18 * E * I * I);
}

static inline double rp_inclination_damping(double E, double I) {
    return 0.544 / (1 - 0.30 * I * I + 0.24 * I * I * I + 0.14 * E * E * I);
}

/* exp(-x) - 1. Nearly every kick is small, and calls to libm in its path would slow it. */
static inline double rp_decay(double x) {
    if (__builtin_expect(fabs(x) < 1e-4, 1)) return x * (x * (0.5 - x * (1. / 6)) - 1);
    return expm1(-x);
}

/* The kick of `friction`, added to `kick`. */
void rp_add_friction_kick(const struct rp_state *state, const struct rp_damping *rates, double gm, double duration,
                          double kick[3]);

/* The change of velocity under -v/t_m - 2 (v.r) r / (r^2 t_e) - 2 v_z z / t_i over `duration`. */
static inline void rp_damping_kick(const struct rp_state *state, const struct rp_damping *rates, double duration,
                                   double kick[3]) {
    const double along = rp_decay(rates->momentum * duration);
    const double radial = rp_decay(2 * rates->e * duration) * (rp_dot(state->x, state->v) / rp_dot(state->x, state->x));
    for (int k = 0; k < 3; k++) kick[k] = along * state->v[k] + radial * state->x[k];
    kick[2] += rp_decay(2 * rates->inc * duration) * state->v[2];
}

/* dln a/dt, dln e/dt and dln inc/dt under both kicks, averaged over the orbit. */
struct rp_orbit rp_averaged_damping(const struct rp_orbit *orbit, const struct rp_damping *rates);

#endif

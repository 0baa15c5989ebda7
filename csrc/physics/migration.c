#include "migration.h"

void rp_add_friction_kick(const struct rp_state *state, const struct rp_damping *rates, double gm, double duration,
                          double kick[3]) {
    const double *x = state->x, *v = state->v;
    /* Over the pole the cylindrical radius would vanish. */
    const double radius = sqrt(fmax(x[0] * x[0] + x[1] * x[1], 0.25 * rp_dot(x, x)));
    const double kepler = sqrt(gm / radius), circular[2] = {-kepler * x[1] / radius, kepler * x[0] / radius};
    const double friction = rp_decay(rates->friction * duration);
    for (int k = 0; k < 2; k++) kick[k] += friction * (v[k] - circular[k]);
}

/* Exact in e for the first kick. The rest is to second order in e and inc. */
struct rp_orbit rp_averaged_damping(const struct rp_orbit *orbit, const struct rp_damping *rates) {
    const double e2 = orbit->e * orbit->e, inc = orbit->inc, radial = 2 * rates->e / (1 + sqrt(1 - e2));
    const double sine = inc > 1e-4 ? sin(inc) : inc, sine2 = sine * sine;
    return (struct rp_orbit){
        .a = -2 * rates->momentum - 2 * e2 * radial - 2 * sine2 * rates->inc -
             (0.625 * e2 - 0.75 * sine2) * rates->friction,
        .e = -(1 - e2) * radial - rates->friction,
        .inc = -(inc > 1e-4 ? sine * cos(inc) / inc : 1) * rates->inc,
    };
}

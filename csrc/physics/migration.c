#include "migration.h"

#include <math.h>

struct rp_rates rp_type_one_rates(const struct rp_orbit *orbit, const struct rp_gas *gas, double G, double star_mass,
                                  double mass) {
    const double a = orbit->a, h2 = gas->aspect * gas->aspect;
    const double wave = mass * gas->surface_density * sqrt(G * star_mass * a) / (star_mass * star_mass * h2 * h2);
    const double E = orbit->e / gas->aspect, E2 = E * E, I = orbit->inc / gas->aspect, I2 = I * I;

    /* P = numerator / subsonic. Multiplying t_m through by `subsonic` removes its pole. */
    const double supersonic = E2 * (1 / (2.84 * 2.84)), sonic = E2 * (1 / (2.02 * 2.02));
    const double numerator = 1 + pow(E * (1 / 2.25), 1.2) + supersonic * supersonic * supersonic;
    const double subsonic = 1 - sonic * sonic;
    const double tilt = 0.070 * I + 0.085 * I2 * I2 - 0.080 * E * I2;
    return (struct rp_rates){
        .momentum =
            0.5 * wave * h2 * (2.7 + 1.1 * gas->surface_density_slope) * subsonic / (numerator + fabs(subsonic) * tilt),
        .e = 0.780 * wave / (1 - 0.14 * E2 + 0.06 * E2 * E + 0.18 * E * I2),
        .inc = 0.544 * wave / (1 - 0.30 * I2 + 0.24 * I2 * I + 0.14 * E2 * I),
    };
}

struct rp_rates rp_large_decays(struct rp_rates x) {
    return (struct rp_rates){expm1(-x.momentum), expm1(-x.e), expm1(-x.inc)};
}

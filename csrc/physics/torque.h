/* The disk's torque on a planet, by Paardekooper et al. (2011) and by Ida et al. (2020).
 * `rp_torque` is declared in rebound_pebbles.h, and docs/disk-formulas.md has the equations. */
#ifndef RP_TORQUE_H
#define RP_TORQUE_H

#include <math.h>

#include "rebound_pebbles.h"

/* What is left of the Lindblad torque at E = e / h and I = inc / h (Cresswell & Nelson 2008).
 * It is 1 / (P + sign(P) tilt), written so that it passes through zero at the pole of P. */
static inline double rp_lindblad_reduction(double E, double I) {
    const double E2 = E * E, I2 = I * I;
    const double supersonic = E2 * (1 / (2.84 * 2.84)), sonic = E2 * (1 / (2.02 * 2.02));
    const double numerator = 1 + (E > 0 ? pow(E * (1 / 2.25), 1.2) : 0) + supersonic * supersonic * supersonic;
    const double subsonic = 1 - sonic * sonic;
    const double tilt = 0.070 * I + 0.085 * I2 * I2 - 0.080 * E * I2;
    return subsonic / (numerator + fabs(subsonic) * tilt);
}

/* 1 / tau_a, 1 / tau_e and 1 / tau_i in units of 1 / t_wave. A positive `a` is inward. */
struct rp_ida_rates {
    double a, e, inc;
};

struct rp_ida_rates rp_ida_rates(double aspect, double surface_density_slope, double temperature_slope, double e,
                                 double inc);

/* The radiative diffusivity over H^2 Omega, in any consistent units. `height` is H. It is finite
 * even where there is no gas. */
double rp_thermal_alpha(double temperature, double surface_density, double height, double omega, double opacity,
                        double stefan_boltzmann);

#endif

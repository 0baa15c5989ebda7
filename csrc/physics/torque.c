#include "torque.h"

#include "formula.h"
#include "gap.h"

#define GAMMA 1.4
/* Any larger diffusivity gives the same, isothermal, torque. */
#define MOST_THERMAL_ALPHA 1e30

static double at_least(double least, double x) { return x > least ? x : least; }
static double at_most(double most, double x) { return x < most ? x : most; }

/* The adiabatic index that waves feel: GAMMA without thermal diffusion, and 1 with much. */
INLINE double effective_gamma(double aspect, double thermal_alpha) {
    const double Q = 2 * thermal_alpha / (3 * aspect), y = GAMMA * Q, y2 = y * y;
    const double S = sqrt(square(y2 + 1) - 16 * (GAMMA - 1) * Q * Q);
    /* The same value, without cancellation at small Q. */
    if (y < 1) return 2 * GAMMA / (GAMMA + (2 - GAMMA) * sqrt(2 / (S + 1 - y2)));
    return 2 * y / (y + sqrt(0.5 * (S + y2 - 1)));
}

/* Paardekooper's F, G and 1 - K: what saturation leaves, and the shares of the horseshoe drag and
 * of the linear torque. */
struct corotation_weights {
    double unsaturated, horseshoe, linear;
};

/* G and K are the same function W of u = scale * p, so they share its two fractional powers. */
INLINE struct corotation_weights weights_at(double p2) {
    const double g2 = 45 * M_PI / 8, k2 = 45 * M_PI / 28;
    const double rising = k2 * p2 < 1 ? sqrt(p2 * sqrt(p2)) : 0;   /* p^(3/2) */
    const double falling = g2 * p2 < 1 ? 0 : 1 / (p2 * vcbrt(p2)); /* p^(-8/3) */
    return (struct corotation_weights){
        .unsaturated = 1 / (1 + p2 * (1 / (1.3 * 1.3))),
        .horseshoe = g2 * p2 < 1 ? 0.64 * pow(g2, 0.75) * rising : 1 - 0.36 * pow(g2, -4. / 3) * falling,
        .linear = k2 * p2 < 1 ? 1 - 0.64 * pow(k2, 0.75) * rising : 0.36 * pow(k2, -4. / 3) * falling,
    };
}

FUSED double rp_torque(double q, double aspect, double surface_density_slope, double temperature_slope, double alpha,
                       double thermal_alpha, double e, double inc, int gap) {
    const double p = surface_density_slope, b = temperature_slope, h = at_least(RP_LEAST_ASPECT, aspect);
    const double diffusion = at_least(RP_LEAST_ALPHA, at_most(MOST_THERMAL_ALPHA, thermal_alpha));
    const double over_gamma = 1 / effective_gamma(h, diffusion), over_h = 1 / h;

    const double half_width2 = 1.1 * 1.1 * sqrt(over_gamma) * q * over_h;
    const double saturation = half_width2 * sqrt(half_width2) * square(over_h) * (0.5 / M_PI);
    const struct corotation_weights viscous = weights_at(4. / 9 * saturation / at_least(RP_LEAST_ALPHA, alpha));
    const struct corotation_weights thermal = weights_at(saturation / diffusion);
    const double vortensity = 1.1 * viscous.unsaturated * viscous.horseshoe + 0.7 * viscous.linear;
    const double entropy =
        7.9 * over_gamma * viscous.unsaturated * thermal.unsaturated * sqrt(viscous.horseshoe * thermal.horseshoe) +
        (2.2 - 1.4 * over_gamma) * sqrt(viscous.linear * thermal.linear);

    const double lindblad = (-2.5 - 1.7 * b + 0.1 * p) * rp_lindblad_reduction(e * over_h, inc * over_h);
    double corotation = (1.5 - p) * vortensity + (b - (GAMMA - 1) * p) * entropy;
    const double K = gap ? gap_parameter(q, h, alpha) : 0, fading = e / (0.5 * h + 0.01) + K * (1. / 20);
    if (fading > 0) corotation *= exp(-fading);
    if (inc > 0) corotation *= 2 / (1 + exp(at_most(700, 2 * inc * over_h))); /* 1 - tanh(inc / h) */
    return (lindblad + corotation) * over_gamma * gap_depth(K);
}

struct rp_ida_rates rp_ida_rates(double aspect, double surface_density_slope, double temperature_slope, double e,
                                 double inc) {
    const double p = surface_density_slope, b = temperature_slope, u = sqrt(e * e + inc * inc) / aspect;
    const double subsonic = 2.73 + 1.08 * p + 0.87 * b, supersonic = 6 * (2 * p - b + 2);
    /* Where the surface density rises steeply the two differ in sign, and the published form has a pole. */
    const double slowing = u * fabs(subsonic) / at_least(1e-30, fabs(supersonic));
    return (struct rp_ida_rates){
        .a = subsonic * aspect * aspect / (1 + slowing),
        .e = 0.780 / (1 + cube(u) * (1. / 15)),
        .inc = 0.544 / (1 + cube(u) * (1 / 21.5)),
    };
}

double rp_thermal_alpha(double temperature, double surface_density, double height, double omega, double opacity,
                        double stefan_boltzmann) {
    /* chi = 16 gamma (gamma - 1) sigma T^4 / (3 kappa rho^2 H^2 Omega^2), with rho H = Sigma / sqrt(2 pi). */
    const double emitted = 32 * M_PI / 3 * GAMMA * (GAMMA - 1) * stefan_boltzmann * square(square(temperature));
    const double held = opacity * square(surface_density * height * omega) * omega;
    return emitted < MOST_THERMAL_ALPHA * held ? emitted / held : MOST_THERMAL_ALPHA;
}

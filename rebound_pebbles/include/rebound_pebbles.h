/* The pebble accretion formulas of rebound_pebbles.formula, for C and C++.
 *
 * Link against the file that rebound_pebbles.get_library() names. It needs neither Python nor
 * REBOUND at run time. The functions are pure and thread-safe. They do not check their inputs:
 *
 *   q             planet's mass over the star's, >= 0
 *   eta           headwind over the Kepler speed, > 0
 *   stokes        Stokes number, > 0; the fits hold below 1
 *   e, inc        eccentricity in [0, 1), and inclination in radians
 *   radius_ratio  planet's radius over its orbit's, >= 0
 *   alpha, aspect turbulent diffusivity (>= 0) and the gas's aspect ratio (> 0)
 *
 * Speeds are in units of the Kepler speed, lengths of the orbit's radius, masses of the star's.
 */
#ifndef REBOUND_PEBBLES_H
#define REBOUND_PEBBLES_H

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Liu & Ormel (2018). With saturate = 0, the rate before 1 - exp(-rate). */
double rp_efficiency_2d(double q, double eta, double stokes, double e, double radius_ratio, int saturate);

/* Ormel & Liu (2018). Turbulence is isotropic unless vertical_only is 1. */
double rp_efficiency_3d(double q, double eta, double stokes, double alpha, double aspect, double e, double inc,
                        double radius_ratio, int vertical_only, int saturate);

/* Our own fit, in the plane and with vertical turbulence. At alpha = 0, any aspect gives the same. It was measured for
 * q in [1e-9, 1e-4], eta in [5e-4, 0.01] and stokes in [0.001, 1], and fades into the published fits outside its range.
 */
double rp_efficiency_calibrated(double q, double eta, double stokes, double e, double radius_ratio, double inc,
                                double alpha, double aspect);

/* Huang & Ormel (2023), for stokes >= 1 and a circular orbit in the midplane. Below 1 it is rp_efficiency_2d. */
double rp_efficiency_large_stokes(double q, double eta, double stokes, double radius_ratio);

double rp_settling_rate_2d(double q, double eta, double stokes, double e);
double rp_ballistic_rate_2d(double q, double eta, double stokes, double e, double radius_ratio);
double rp_saturation(double rate);
double rp_circular_velocity(double q, double eta, double stokes);
double rp_relative_velocity(double q, double eta, double stokes, double e);
double rp_transition_velocity(double q, double stokes);
double rp_transition_mass(double eta, double stokes);
double rp_settling_fraction(double q, double eta, double stokes, double e);
double rp_settling_radius(double q, double eta, double stokes, double e);
double rp_ballistic_radius(double q, double eta, double stokes, double e, double radius_ratio);
double rp_pebble_scale_height(double stokes, double alpha, double aspect);
double rp_isolation_mass_lambrechts(double aspect);
double rp_isolation_mass_bitsch(double aspect, double alpha, double pressure_slope);

/* The torque of Paardekooper et al. (2011) over (q / h)^2 Sigma r^4 Omega^2, positive outward, where
 * Sigma and T fall as r^-slope. `thermal_alpha` is the thermal diffusivity over H^2 Omega. With
 * gap = 1, it is weakened by the planet's gap. */
double rp_torque(double q, double aspect, double surface_density_slope, double temperature_slope, double alpha,
                 double thermal_alpha, double e, double inc, int gap);

/* The surface density over that without the planet: at the bottom of its gap (Kanagawa et al. 2018),
 * and at x times the radius of its orbit (Duffell 2020). */
double rp_gap_depth(double q, double aspect, double alpha);
double rp_gap_profile(double x, double q, double aspect, double alpha);

/* The least of the envelope's contraction, the capture of gas from the gap, and the disk's
 * `accretion_rate`. In au, years and solar masses, but for the envelope's `opacity` in cm^2/g.
 * Capture is by Tanigawa & Tanaka (2016), or with liu = 1 by Liu et al. (2019). */
double rp_gas_accretion_rate(double mass, double star_mass, double a, double surface_density, double aspect,
                             double alpha, double opacity, double accretion_rate, int liu);

enum { RP_HEADWIND, RP_SHEAR, RP_ECCENTRIC, RP_BALLISTIC };
int rp_regime(double q, double eta, double stokes, double e);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif

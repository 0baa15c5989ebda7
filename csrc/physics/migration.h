/* Type I migration and damping (Cresswell & Nelson 2008). */
#ifndef RP_MIGRATION_H
#define RP_MIGRATION_H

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
double rp_edge_taper(double a, double edge, double width);

/* The change of velocity under -v/t_m - 2 (v.r) r / (r^2 t_e) - 2 v_z z / t_i over `duration`. */
void rp_damping_kick(const struct rp_state *state, const struct rp_rates *rates, double duration, double kick[3]);

#endif

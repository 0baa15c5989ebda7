/* How far in a stream of pebbles gets before a pressure bump holds it. */
#ifndef RP_TRAP_RADIUS_H
#define RP_TRAP_RADIUS_H

#include "effect.h"

/* `grain` may be all zeros, for the Stokes number of the supply's table. */
double rp_stokes_in_stream(const struct rp_model *model, const struct rp_grain *grain, const struct rp_gas *gas,
                           double star_gm, double radius);

/* The pebbles' inward speed over the Kepler speed, times 1 + St^2. */
static inline double rp_inward_drift(const struct rp_gas *gas, double stokes, double kepler_speed) {
    return 2 * gas->eta * stokes - gas->velocity / kepler_speed;
}

/* The outermost radius at which pebbles that come from further out cannot go on; or 0. */
double rp_trap_radius(const struct rp_model *model, const struct rp_grain *grain, double star_gm);

#endif

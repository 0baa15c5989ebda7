/* The torque that one effect puts on a lone planet, over a grid of masses and radii. */
#ifndef RP_TORQUE_MAP_H
#define RP_TORQUE_MAP_H

#include "effects/effect.h"

struct rp_torque_map {
    const struct rp_disk *disk;
    const struct rp_attached *effect;
    struct rp_units units;
    double G, star_mass, time, e, inc;
    int64_t n_masses, n_radii;
    const double *masses, *radii;
};

/* Fills torques[mass][radius], in units of Gamma_0; NaN where there is no gas. */
RP_EXPORT void rp_map_torque(const struct rp_torque_map *map, double *torques);

#endif

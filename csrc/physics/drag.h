/* Gas drag on a grain: Epstein, Stokes and quadratic (Weidenschilling 1977). */
#ifndef RP_DRAG_H
#define RP_DRAG_H

#include "disk.h"

/* Either a fixed Stokes number, or (stokes = 0) a radius and a material density. */
struct rp_grain {
    double stokes, size, density;
};

struct rp_drag {
    double stokes;
    bool linear; /* the Stokes number does not depend on the speed */
};

/* At cylindrical `radius` and height `z`, where the orbital frequency is `omega`, moving at
 * `speed` through the gas. */
struct rp_drag rp_drag_on(const struct rp_grain *grain, const struct rp_disk *disk, const struct rp_gas *gas,
                          double radius, double z, double omega, double speed);

#endif

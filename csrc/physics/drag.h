/* Gas drag on a grain: Epstein, Stokes and quadratic (Weidenschilling 1977). */
#ifndef RP_DRAG_H
#define RP_DRAG_H

#include <math.h>

#include "disk.h"

/* Either a fixed Stokes number, or (stokes = 0) a radius and a material density. */
struct rp_grain {
    double stokes, size, density;
};

struct rp_drag {
    double stokes;
    bool linear; /* the Stokes number does not depend on the speed */
};

static inline double rp_gas_density(const struct rp_gas *gas, double radius, double z) {
    const double height = gas->aspect * radius;
    const double thinning = z == 0 ? 1 : exp(-0.5 * z * z / (height * height));
    return gas->surface_density * thinning / (sqrt(2 * M_PI) * height);
}

/* At cylindrical `radius` and height `z`, where the orbital frequency is `omega`, moving at
 * `speed` through the gas. */
struct rp_drag rp_drag_on(const struct rp_grain *grain, const struct rp_disk *disk, const struct rp_gas *gas,
                          double radius, double z, double omega, double speed);

#endif

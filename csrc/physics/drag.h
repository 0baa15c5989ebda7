/* Gas drag on a grain: Epstein, Stokes and quadratic (Weidenschilling 1977). */
#ifndef RP_DRAG_H
#define RP_DRAG_H

#include "base/vector_math.h"
#include "disk.h"

/* Stands in for "no drag" where the gas has thinned to nothing. */
#define RP_LARGEST_STOKES 1e30
/* In mean free paths. */
#define RP_EPSTEIN_LIMIT 2.25

/* Either a fixed Stokes number, or (stokes = 0) a radius and a material density. */
struct rp_grain {
    double stokes, size, density;
};

struct rp_drag {
    double stokes;
    bool linear; /* the Stokes number does not depend on the speed */
};

/* The gas's density at height z over that in the midplane. */
INLINE vec thinning_at(vec z, vec height) { return vexp(-0.5 * square(z / height)); }

static inline double rp_gas_density(const struct rp_gas *gas, double radius, double z) {
    const double height = gas->aspect * radius;
    const vec thinning = z == 0 ? splat(1) : thinning_at(splat(z), splat(height));
    return gas->surface_density * LANE(thinning, 0) / (sqrt(2 * M_PI) * height);
}

/* In these two, `column` is the surface density times the thinning. */
INLINE vec epstein_stokes(vec size, vec density, vec column) { return M_PI / 2 * density * size / column; }

INLINE vec size_in_free_paths(vec size, vec column, vec height, const struct rp_disk *disk) {
    return size * column / (sqrt(2 * M_PI) * disk->mean_free_column * height);
}

/* At cylindrical `radius` and height `z`, where the orbital frequency is `omega`, moving at
 * `speed` through the gas. */
struct rp_drag rp_drag_on(const struct rp_grain *grain, const struct rp_disk *disk, const struct rp_gas *gas,
                          double radius, double z, double omega, double speed);

#endif

#include "drag.h"

#include <math.h>

struct rp_drag rp_drag_on(const struct rp_grain *grain, const struct rp_disk *disk, const struct rp_gas *gas,
                          double radius, double z, double omega, double speed) {
    if (gas->dispersed) return (struct rp_drag){RP_LARGEST_STOKES, true};
    if (grain->stokes > 0) return (struct rp_drag){grain->stokes, true};

    const double height = gas->aspect * radius;
    const double column = z == 0 ? gas->surface_density : gas->surface_density * thinning_at(z, height);
    const double free_paths = size_in_free_paths(grain->size, column, height, disk);

    struct rp_drag drag = {epstein_stokes(grain->size, grain->density, column), true};
    if (free_paths > RP_EPSTEIN_LIMIT) {
        const double thermal_speed = sqrt(8 / M_PI) * height * omega;
        const double reynolds = 4 * free_paths * speed / thermal_speed;
        /* C_D Re / 24, which is 1 in the Stokes regime. */
        const double excess = reynolds <= 1 ? 1 : reynolds <= 800 ? pow(reynolds, 0.4) : 0.44 / 24 * reynolds;
        drag.stokes *= free_paths / RP_EPSTEIN_LIMIT / excess;
        drag.linear = reynolds <= 1;
    }
    if (!(drag.stokes < RP_LARGEST_STOKES)) drag.stokes = RP_LARGEST_STOKES;
    return drag;
}

#include "drag.h"

#include <math.h>

/* Stands in for "no drag" where the gas has thinned to nothing. */
#define LARGEST_STOKES 1e30

struct rp_drag rp_drag_on(const struct rp_grain *grain, const struct rp_disk *disk, const struct rp_gas *gas,
                          double radius, double z, double omega, double speed) {
    if (gas->dispersed) return (struct rp_drag){LARGEST_STOKES, true};
    if (grain->stokes > 0) return (struct rp_drag){grain->stokes, true};

    const double height = gas->aspect * radius;
    const double gas_density = rp_gas_density(gas, radius, z);
    const double thermal_speed = sqrt(8 / M_PI) * height * omega;
    const double size_in_free_paths = grain->size * gas_density / disk->mean_free_column;

    struct rp_drag drag = {omega * grain->density * grain->size / (gas_density * thermal_speed), true};
    if (size_in_free_paths > 9. / 4) {
        const double reynolds = 4 * size_in_free_paths * speed / thermal_speed;
        /* C_D Re / 24, which is 1 in the Stokes regime. */
        const double excess = reynolds <= 1 ? 1 : reynolds <= 800 ? pow(reynolds, 0.4) : 0.44 / 24 * reynolds;
        drag.stokes *= 4. / 9 * size_in_free_paths / excess;
        drag.linear = reynolds <= 1;
    }
    if (!(drag.stokes < LARGEST_STOKES)) drag.stokes = LARGEST_STOKES;
    return drag;
}

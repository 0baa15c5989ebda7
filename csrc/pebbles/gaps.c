#include "gaps.h"

#include "physics/gap.h"

/* A gap stands still if its body's orbit changes by less than this fraction. */
#define STILL 1e-6
/* Steps and patches see a gap's edge as a table with this many rows to its half width, or to its distance. */
#define ROWS 8

struct rp_gap {
    double time, a, a_rate;
    double half_width; /* in ln r */
    struct gap_shape shape;
};

bool rp_any_opens_gap(const struct rp_node *nodes, size_t n) {
    for (size_t b = 0; b < n; b++)
        if (nodes[b].gap_alpha != 0) return true;
    return false;
}

bool rp_find_gaps(struct rp_gaps *gaps, struct rp_array *memory, const struct rp_disk *disk, size_t n_bodies,
                  const struct rp_lineup *early, const struct rp_lineup *late) {
    *gaps = (struct rp_gaps){0};
    memory->count = 0;
    for (size_t b = 0; b < n_bodies; b++) {
        const struct rp_ring *first = early->rings + b, *last = late->rings + b;
        if (early->nodes[b].gap_alpha == 0 || first->a == 0 || last->a == 0) continue;
        struct rp_gap *gap = rp_array_extend(memory, sizeof *gap);
        if (!gap) return false;
        *gap = (struct rp_gap){.time = (early->time + late->time) / 2, .a = (first->a + last->a) / 2};
        if (fabs(last->a - first->a) > STILL * gap->a) gap->a_rate = (last->a - first->a) / (late->time - early->time);

        const struct rp_gas gas = rp_gas_at(disk, gap->a, gap->time, false);
        const double asked = early->nodes[b].gap_alpha;
        const double alpha = asked > 0 ? asked : gas.alpha > 0 ? gas.alpha : disk->alpha_radial;
        gap->shape = gap_shape_of((first->q + last->q) / 2, gas.aspect, alpha);
        gap->half_width = 6 / sqrt(cbrt(gap->shape.narrowness));
        gaps->count++;
        gaps->moving |= gap->a_rate != 0;
    }
    gaps->list = memory->data;
    return true;
}

struct rp_gas rp_gas_with_gaps(const struct rp_setting *setting, double radius, bool with_density) {
    struct rp_gas gas = rp_gas_at(setting->disk, radius, setting->time, with_density);
    if (setting->gaps.count == 0) return gas;
    double profile = 1, slope = 0;
    for (const struct rp_gap *gap = setting->gaps.list; gap < setting->gaps.list + setting->gaps.count; gap++) {
        const double x = radius / (gap->a + gap->a_rate * (setting->time - gap->time));
        double own_slope;
        profile *= gap_profile(&gap->shape, x, &own_slope);
        slope += own_slope;
        gas.resolution = fmin(gas.resolution, fmax(gap->half_width, 2 * fabs(x - 1) / (x + 1)) / ROWS);
    }
    gas.surface_density *= profile;
    gas.surface_density_slope -= slope;
    gas.pressure_slope += slope;
    gas.eta = fmax(-RP_LARGEST_ETA, fmin(gas.eta - 0.5 * gas.aspect * gas.aspect * slope, RP_LARGEST_ETA));
    /* The same gas flows through the gap, so it is faster there, up to the speed of sound. */
    if (gas.velocity != 0) {
        const double speed = fabs(gas.velocity), sound = gas.aspect * sqrt(setting->gm / radius);
        gas.velocity = copysign(fmax(speed, fmin(speed / profile, sound)), gas.velocity);
    }
    return gas;
}

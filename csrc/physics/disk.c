#include "disk.h"

#include <math.h>

#include "base/export.h"

size_t rp_find_interval(const double *grid, size_t stride, size_t n, double x) {
    size_t first = 0;
    for (size_t count = n - 1; count > 1;) {
        const size_t half = count / 2;
        first += grid[(first + half) * stride] <= x ? half : 0;
        count -= half;
    }
    return first;
}

static double fraction_between(const double *ends, double x) {
    const double fraction = (x - ends[0]) / (ends[1] - ends[0]);
    return fraction > 0 ? (fraction < 1 ? fraction : 1) : 0;
}

/* Adds `weight` times each profile's cubic, and its slope, at fraction u of a cell. */
static void add_snapshot(const double *left, double width, double u, double weight, double value[RP_PROFILES],
                         double slope[RP_PROFILES]) {
    const double *right = left + 2 * RP_PROFILES;
    for (int p = 0; p < RP_PROFILES; p++) {
        const double rise = right[2 * p] - left[2 * p];
        const double c1 = left[2 * p + 1] * width, c3 = c1 + right[2 * p + 1] * width - 2 * rise;
        const double c2 = rise - c1 - c3;
        value[p] += weight * (left[2 * p] + u * (c1 + u * (c2 + u * c3)));
        slope[p] += weight * (c1 + u * (2 * c2 + 3 * u * c3)) / width;
    }
}

static struct rp_gas tabulated(const struct rp_disk *disk, double radius, double time, bool with_density) {
    const double x = log(radius);
    const size_t cell = rp_find_interval(disk->log_radii, 1, (size_t)disk->n_radii, x);
    const double width = disk->log_radii[cell + 1] - disk->log_radii[cell];
    const double u = fraction_between(disk->log_radii + cell, x);
    const double *knot = disk->knots + cell * 2 * RP_PROFILES;
    double value[RP_PROFILES] = {0}, slope[RP_PROFILES] = {0}, later = 0;
    if (disk->n_times > 1) {
        const size_t snapshot = (size_t)disk->n_radii * 2 * RP_PROFILES;
        const size_t k = rp_find_interval(disk->times, 1, (size_t)disk->n_times, time);
        later = fraction_between(disk->times + k, time);
        knot += k * snapshot;
        add_snapshot(knot + snapshot, width, u, later, value, slope);
    }
    add_snapshot(knot, width, u, 1 - later, value, slope);
    const double log_density = value[RP_LOG_PRESSURE] - value[RP_LOG_ASPECT] + 2 * x;
    return (struct rp_gas){
        .aspect = exp(value[RP_LOG_ASPECT]),
        .surface_density = with_density ? exp(log_density - disk->fade_rate * time) : 0,
        .velocity = value[RP_GAS_VELOCITY],
        .surface_density_slope = slope[RP_LOG_ASPECT] - slope[RP_LOG_PRESSURE] - 2,
        .pressure_slope = slope[RP_LOG_PRESSURE],
        .temperature_slope = 1 - 2 * slope[RP_LOG_ASPECT],
        .resolution = width,
    };
}

static struct rp_gas power_law(const struct rp_disk *disk, double radius, double time, bool with_density) {
    const double x = with_density || disk->flaring != 0 ? log(radius / disk->reference_radius) : 0;
    const double slope = disk->surface_density_slope;
    return (struct rp_gas){
        .aspect = disk->flaring != 0 ? disk->aspect_ratio * exp(disk->flaring * x) : disk->aspect_ratio,
        .surface_density = with_density ? disk->surface_density * exp(-slope * x - disk->fade_rate * time) : 0,
        .velocity = disk->gas_velocity,
        .surface_density_slope = slope,
        .pressure_slope = disk->flaring - slope - 2,
        .temperature_slope = 1 - 2 * disk->flaring,
        .resolution = 1,
    };
}

struct rp_gas rp_gas_at(const struct rp_disk *disk, double radius, double time, bool with_density) {
    struct rp_gas gas =
        disk->n_radii ? tabulated(disk, radius, time, with_density) : power_law(disk, radius, time, with_density);
    gas.eta = disk->fixed_eta ? disk->eta : -0.5 * gas.aspect * gas.aspect * gas.pressure_slope;
    gas.alpha = disk->alpha;
    return gas;
}

bool rp_disk_is_uniform(const struct rp_disk *disk) {
    return disk->n_radii == 0 && (disk->flaring == 0 || (disk->fixed_eta && disk->alpha == 0));
}

void rp_disk_extent(const struct rp_disk *disk, double *inner, double *outer) {
    *inner = disk->n_radii ? exp(disk->log_radii[0]) : 0;
    *outer = disk->n_radii ? exp(disk->log_radii[disk->n_radii - 1]) : INFINITY;
}

bool rp_disk_covers(const struct rp_disk *disk, double radius) {
    double inner, outer;
    rp_disk_extent(disk, &inner, &outer);
    return radius >= inner && radius <= outer;
}

bool rp_disk_covers_time(const struct rp_disk *disk, double time) {
    if (disk->n_times < 2) return true;
    const double first = disk->times[0], last = disk->times[disk->n_times - 1];
    const double rounding = 1e-12 * (fabs(first) + fabs(last));
    return time >= first - rounding && time <= last + rounding;
}

RP_EXPORT void rp_disk_profile(const struct rp_disk *disk, size_t n, const double *radii, double time,
                               struct rp_gas *gas) {
    for (size_t i = 0; i < n; i++) gas[i] = rp_gas_at(disk, radii[i], time, true);
}

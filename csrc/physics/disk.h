/* The gas disk: power laws, or a table over radius and time. */
#ifndef RP_DISK_H
#define RP_DISK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/export.h"

/* What a table holds at each knot, each followed by its slope in ln r. */
enum { RP_LOG_PRESSURE, RP_LOG_ASPECT, RP_GAS_VELOCITY, RP_PROFILES };

struct rp_disk {
    double eta; /* used if fixed_eta, else it follows from the pressure */
    double surface_density, surface_density_slope, aspect_ratio, flaring, reference_radius;
    double gas_velocity, alpha;
    double fade_rate;        /* 1 / lifetime */
    double mean_free_column; /* mean free path times gas density */
    int64_t fixed_eta;

    int64_t n_radii, n_times; /* n_radii is 0 for power laws; n_times is 1 for a static table */
    const double *log_radii, *times;
    const double *knots; /* [time][radius][profile][value, slope]; pressure is Sigma h / r^2 */
};

/* The midplane at one radius and time. */
struct rp_gas {
    double eta, aspect, surface_density, velocity;
    double surface_density_slope; /* -dlnSigma/dlnr */
    double pressure_slope;        /* +dlnP/dlnr */
    double temperature;           /* in kelvin; 0 where the units or the star's mass are unknown */
    double temperature_slope;     /* -dlnT/dlnr */
    double alpha;                 /* of the turbulence that stirs pebbles and fills gaps */
    double accretion_rate;        /* the gas that flows inward through this radius, in mass per time; 0 if unknown */
    double resolution;            /* the spacing of the table in ln r; 1 for power laws */
};

/* Tables are held constant past their ends: callers check `rp_disk_covers` and the times.
 * Power laws skip the surface density, the temperature and the accretion rate unless `with_density`. */
struct rp_gas rp_gas_at(const struct rp_disk *disk, double radius, double time, bool with_density);

/* True if eta, the aspect ratio and the gas velocity are the same everywhere and always. */
bool rp_disk_is_uniform(const struct rp_disk *disk);

void rp_disk_extent(const struct rp_disk *disk, double *inner, double *outer);
bool rp_disk_covers(const struct rp_disk *disk, double radius);
bool rp_disk_covers_time(const struct rp_disk *disk, double time);

RP_EXPORT void rp_disk_profile(const struct rp_disk *disk, size_t n, const double *radii, double time,
                               struct rp_gas *gas);

/* The last i in [0, n - 2] with grid[i * stride] <= x, or 0. */
size_t rp_find_interval(const double *grid, size_t stride, size_t n, double x);

#endif

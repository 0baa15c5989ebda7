/* The gas disk: power laws, a table over radius and time, or a model that evolves. docs/disks.md has
 * the equations. */
#ifndef RP_DISK_H
#define RP_DISK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/export.h"

/* Pressure can at most cancel gravity. Only a cliff, a deep gap or a disk's empty outskirts ask for more. */
#define RP_LARGEST_ETA 0.5

/* What a table holds at each knot, each followed by its slope in ln r. */
enum { RP_LOG_PRESSURE, RP_LOG_ASPECT, RP_GAS_VELOCITY, RP_PROFILES };

enum { RP_POWER_LAW_DISK, RP_TABULATED_DISK, RP_SELF_SIMILAR_DISK, RP_ACCRETING_DISK };
enum { RP_IDA_HEATING, RP_LIU_HEATING, RP_IRRADIATION_ONLY };

struct rp_disk {
    int64_t kind, fixed_eta;
    double eta;          /* used if fixed_eta, else it follows from the pressure */
    double alpha;        /* where a table has a profile of it, the largest value */
    double alpha_radial; /* the gas's radial diffusivity over H^2 Omega */
    /* The accretion rate follows from `accretion_alpha` if that is above 0, else from the velocity
     * if the gas `flows`, else from `alpha`. */
    double accretion_alpha;
    int64_t flows;
    double fade_rate;         /* 1 / lifetime */
    double dispersal;         /* a time, or INFINITY */
    double mean_free_column;  /* mean free path times gas density */
    double star_gm;           /* 0 if unknown */
    double temperature_scale; /* T r / h^2; 0 if unknown */

    /* Power laws. A self-similar disk tapers at `reference_radius`; for an accreting disk it is 1 au. */
    double surface_density, surface_density_slope, aspect_ratio, flaring, reference_radius, gas_velocity;

    /* A self-similar disk. */
    double mass, viscous_time;

    /* An accreting disk. Its rate is `rate`, times `rates` at `times` if it has those. The logarithms are
     * of solar masses and luminosities, of `rate` over 1e-8 solar masses a year, of `accretion_alpha`
     * over 1e-3, and of Liu's opacity coefficient over 0.01. */
    int64_t heating;
    double rate, log_star_mass, log_luminosity, log_rate, log_alpha, log_opacity;
    const double *rates;

    /* A table. */
    int64_t n_radii, n_times; /* n_radii is 0 for other disks; n_times is at most 1 unless there are `times` */
    const double *log_radii, *times;
    const double *knots; /* [time][radius][profile][value, slope]; pressure is Sigma h / r^2 */
    const double *eta_knots, *alpha_knots, *log_temperature_knots; /* [time][radius][value, slope], or NULL */
    const uint8_t *at_floor;            /* [time][radius], or NULL: the row only stands in for "no gas" */
    double log_empty;                   /* where ln Sigma is below this, the table had zeros */
    double aspect_scale, density_scale; /* so that disks round different stars can share their knots */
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
    double resolution;            /* the spacing of the table in ln r; 1 for other disks */
    int64_t dispersed;
};

/* Tables are held constant past their ends: callers check `rp_disk_covers` and the times.
 * The surface density, the temperature and the accretion rate may be left out unless `with_density`. */
struct rp_gas rp_gas_at(const struct rp_disk *disk, double radius, double time, bool with_density);

/* True if eta, the aspect ratio and the gas velocity are the same everywhere and always. */
bool rp_disk_is_uniform(const struct rp_disk *disk);

/* From this time on there is no gas: its density, velocity and accretion rate are 0. INFINITY if never. */
static inline double rp_disk_dispersal_time(const struct rp_disk *disk) { return disk->dispersal; }

void rp_disk_extent(const struct rp_disk *disk, double *inner, double *outer);
bool rp_disk_covers(const struct rp_disk *disk, double radius);
bool rp_disk_covers_time(const struct rp_disk *disk, double time);

/* Whether a table's `n` times reach `time`, or reach the `dispersal`, after which nothing more is needed. */
bool rp_within_times(const double *times, int64_t n, double time, double dispersal);

/* Item i is of disks[which[i]], at radii[i] and times[i]. */
RP_EXPORT void rp_disk_profile(const struct rp_disk *disks, size_t n, const int64_t *which, const double *radii,
                               const double *times, struct rp_gas *gas);

/* The last i in [0, n - 2] with grid[i * stride] <= x, or 0. */
size_t rp_find_interval(const double *grid, size_t stride, size_t n, double x);

#endif

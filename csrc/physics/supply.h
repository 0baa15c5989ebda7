/* The pebbles that feed growth by the formula, before any planet has taken its share. */
#ifndef RP_SUPPLY_H
#define RP_SUPPLY_H

#include "disk.h"

enum { RP_CONSTANT_FLUX, RP_TABULATED_FLUX, RP_LAMBRECHTS_JOHANSEN_FLUX, RP_GAS_FRACTION_FLUX, RP_RING_SUPPLY };

/* The table that goes with a supply is one array: the times, the logarithms of the radii, and then
 * the flux and the Stokes number, each as [time][radius]. Along an axis of length 1 nothing changes.
 * Values are linear between the knots, and outside the table the flux is zero. */
struct rp_supply {
    int64_t kind;
    double flux;                          /* if constant; or its ratio to the gas's */
    double metallicity, age;              /* Lambrechts & Johansen (2014); `age` is the disk's at time 0 */
    double reservoir;                     /* the most that is ever supplied; 0 if there is no supply */
    double ice_fraction;                  /* outside the snowline */
    double snow_temperature, snow_radius; /* the snowline is at whichever is not 0 */
    int64_t n_times, n_radii;             /* 0 without a table */
    int64_t includes_traps;               /* the table's flux already shows what pressure bumps hold back */
    int64_t ends_with_table;              /* the table is another code's run, so a time outside it is an error */
    double ring_radius, ring_width;       /* a ring's mass is the reservoir; a width of 0 leaves both to the disk */
};

/* Whether the flux is the same at every radius that it reaches. */
static inline bool rp_supply_is_uniform(const struct rp_supply *supply) {
    if (supply->kind == RP_TABULATED_FLUX) return supply->n_radii == 1;
    return supply->kind == RP_CONSTANT_FLUX || supply->kind == RP_LAMBRECHTS_JOHANSEN_FLUX;
}

/* The flux of a uniform supply, and the mass that it brings between two times. */
double rp_uniform_flux(const struct rp_supply *supply, const double *table, const struct rp_disk *disk, double star_gm,
                       double time);
double rp_supplied_between(const struct rp_supply *supply, const double *table, const struct rp_disk *disk,
                           double star_gm, double from, double to);

/* The flux at one place. For a uniform supply it is the fraction that gets there: 1 or 0. */
double rp_local_flux(const struct rp_supply *supply, const double *table, const struct rp_gas *gas, double star_gm,
                     double radius, double time);

/* The table's Stokes number, held constant past its ends. */
double rp_tabulated_stokes(const struct rp_supply *supply, const double *table, double radius, double time);

/* False only for a supply that `ends_with_table`. */
bool rp_supply_knows_time(const struct rp_supply *supply, const double *table, const struct rp_disk *disk, double time);

bool rp_supply_covers(const struct rp_supply *supply, const double *table, double radius);

/* Where the pebbles are made: infinite, but for Lambrechts & Johansen's front. */
double rp_source_radius(const struct rp_supply *supply, double star_gm, double time);

static inline bool rp_is_inside_snowline(const struct rp_supply *supply, const struct rp_gas *gas, double radius) {
    return supply->snow_temperature > 0 ? gas->temperature > supply->snow_temperature : radius < supply->snow_radius;
}

#endif

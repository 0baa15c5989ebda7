#include "supply.h"

#include <math.h>

/* Lambrechts & Johansen's efficiency of the growth from dust to pebbles. */
#define DUST_GROWTH 0.05

enum { FLUX, STOKES };

/* The cell that holds `x`, and how far along it that is. */
static size_t locate(const double *grid, int64_t n, double x, double *fraction) {
    if (n < 2) return (size_t)(*fraction = 0);
    const size_t cell = rp_find_interval(grid, 1, (size_t)n, x);
    *fraction = fmin(1, fmax(0, (x - grid[cell]) / (grid[cell + 1] - grid[cell])));
    return cell;
}

static double mix(const double *values, size_t stride, double fraction) {
    return fraction > 0 ? values[0] + fraction * (values[stride] - values[0]) : values[0];
}

static double look_up(const struct rp_supply *supply, const double *table, int column, double radius, double time) {
    const size_t n_times = (size_t)supply->n_times, n_radii = (size_t)supply->n_radii;
    double later, outer;
    const size_t k = locate(table, supply->n_times, time, &later);
    const size_t i = locate(table + n_times, supply->n_radii, n_radii > 1 ? log(radius) : 0, &outer);
    const double *corner = table + n_times + n_radii + ((size_t)column * n_times + k) * n_radii + i;
    const double early = mix(corner, 1, outer);
    return later > 0 ? early + later * (mix(corner + n_radii, 1, outer) - early) : early;
}

static bool covers_time(const struct rp_supply *supply, const double *table, double time) {
    return supply->n_times < 2 || (time >= table[0] && time <= table[supply->n_times - 1]);
}

bool rp_supply_knows_time(const struct rp_supply *supply, const double *table, const struct rp_disk *disk,
                          double time) {
    return !supply->ends_with_table || rp_within_times(table, supply->n_times, time, rp_disk_dispersal_time(disk));
}

bool rp_supply_covers(const struct rp_supply *supply, const double *table, double radius) {
    if (supply->n_radii < 2) return true;
    const double x = log(radius), *grid = table + supply->n_times;
    return x >= grid[0] && x <= grid[supply->n_radii - 1];
}

double rp_tabulated_stokes(const struct rp_supply *supply, const double *table, double radius, double time) {
    return look_up(supply, table, STOKES, radius, time);
}

double rp_source_radius(const struct rp_supply *supply, double star_gm, double time) {
    if (supply->kind != RP_LAMBRECHTS_JOHANSEN_FLUX) return INFINITY;
    const double growth = DUST_GROWTH * supply->metallicity * fmax(0, supply->age + time);
    return cbrt(3. / 16 * star_gm * growth * growth);
}

/* The flux at age 1. */
static double lambrechts_johansen(const struct rp_supply *supply, const struct rp_disk *disk, double star_gm,
                                  double time) {
    const double Z = supply->metallicity, growth = 2. / 3 * DUST_GROWTH * Z;
    return M_PI * disk->surface_density * disk->reference_radius * Z * cbrt(growth * growth * star_gm) *
           exp(-disk->fade_rate * time);
}

double rp_uniform_flux(const struct rp_supply *supply, const double *table, const struct rp_disk *disk, double star_gm,
                       double time) {
    if (supply->kind == RP_CONSTANT_FLUX) return supply->flux;
    if (supply->kind == RP_TABULATED_FLUX)
        return covers_time(supply, table, time) ? look_up(supply, table, FLUX, 1, time) : 0;
    return supply->age + time > 0 ? lambrechts_johansen(supply, disk, star_gm, time) / cbrt(supply->age + time) : 0;
}

static double tabulated_between(const struct rp_supply *supply, const double *table, double from, double to) {
    const size_t n = (size_t)supply->n_times;
    if (n == 1) return look_up(supply, table, FLUX, 1, from) * (to - from);
    const double *flux = table + n + 1;
    double total = 0;
    for (size_t k = rp_find_interval(table, 1, n, from); k + 1 < n && table[k] < to; k++) {
        const double early = fmax(from, table[k]), late = fmin(to, table[k + 1]);
        const double middle = ((early + late) / 2 - table[k]) / (table[k + 1] - table[k]);
        if (late > early) total += (late - early) * mix(flux + k, 1, middle);
    }
    return total;
}

double rp_supplied_between(const struct rp_supply *supply, const double *table, const struct rp_disk *disk,
                           double star_gm, double from, double to) {
    if (supply->kind == RP_CONSTANT_FLUX) return supply->flux * (to - from);
    if (supply->kind == RP_TABULATED_FLUX) return tabulated_between(supply, table, from, to);
    /* In closed form, since the flux diverges at age 0. */
    const double early = fmax(0, supply->age + from), late = fmax(0, supply->age + to);
    return 1.5 * lambrechts_johansen(supply, disk, star_gm, (from + to) / 2) *
           (cbrt(late * late) - cbrt(early * early));
}

double rp_local_flux(const struct rp_supply *supply, const double *table, const struct rp_gas *gas, double star_gm,
                     double radius, double time) {
    if (rp_supply_is_uniform(supply)) return radius < rp_source_radius(supply, star_gm, time);
    if (supply->kind == RP_GAS_FRACTION_FLUX) return supply->flux * fmax(0, gas->accretion_rate);
    const bool covered = covers_time(supply, table, time) && rp_supply_covers(supply, table, radius);
    return covered ? look_up(supply, table, FLUX, radius, time) : 0;
}

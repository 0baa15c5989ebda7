#include "supply.h"

#include <math.h>

static double tabulated_total(const struct rp_flux_knot *knots, size_t n, double time) {
    if (time <= knots[0].time) return 0;
    if (time >= knots[n - 1].time) return knots[n - 1].total;
    const struct rp_flux_knot *left = knots + rp_find_interval(&knots->time, sizeof *knots / sizeof(double), n, time);
    const double elapsed = time - left->time;
    const double slope = (left[1].flux - left->flux) / (left[1].time - left->time);
    return left->total + elapsed * (left->flux + 0.5 * slope * elapsed);
}

/* The flux falls as age^(-1/3), so it is integrated in closed form: it diverges at age 0. */
static double lambrechts_johansen(const struct rp_supply *supply, const struct rp_disk *disk, double star_gm,
                                  double from, double to) {
    const double early = fmax(0, supply->age + from), late = fmax(0, supply->age + to);
    const double Z = supply->metallicity, growth = 2. / 3 * 0.05 * Z;
    const double scale = M_PI * disk->surface_density * disk->reference_radius * Z * cbrt(growth * growth * star_gm);
    return 1.5 * scale * (cbrt(late * late) - cbrt(early * early)) * exp(-disk->fade_rate * (from + to) / 2);
}

double rp_supplied_between(const struct rp_supply *supply, const struct rp_flux_knot *knots, size_t n_knots,
                           const struct rp_disk *disk, double star_gm, double from, double to) {
    switch (supply->kind) {
    case RP_TABULATED_FLUX:
        return fmax(0, tabulated_total(knots, n_knots, to) - tabulated_total(knots, n_knots, from));
    case RP_LAMBRECHTS_JOHANSEN_FLUX:
        return lambrechts_johansen(supply, disk, star_gm, from, to);
    default:
        return supply->flux * (to - from);
    }
}

#include "ring_place.h"

#include "trap_radius.h"

/* All in ln r: how far the search goes, its strides, and the widest ring that is taken for a Gaussian. */
#define REACH 0.4
#define SHORTEST_STRIDE 0.005
#define LONGEST_STRIDE 0.03
#define WIDEST 0.25
/* In widths of the ring: rows further apart can flatten it by more than 3%. */
#define COARSEST_ROWS 1.5
#define PRECISION 1e-9
#define MOST_ITERATIONS 60
#define REFINEMENTS 7

struct search {
    const struct rp_model *model;
    const struct rp_grain *grain;
    double star_gm;
};

/* `slope` is that of ln (r Sigma) of pebbles that have no net flux, over x = ln r. */
struct point {
    double x, slope, resolution;
};

static struct point point_at(const struct search *search, double x) {
    const struct rp_disk *disk = search->model->disk;
    const double radius = exp(x);
    if (!rp_disk_covers(disk, radius)) return (struct point){x, NAN, 0};
    const struct rp_gas gas = rp_gas_at(disk, radius, search->model->time, true);
    const double stokes = rp_stokes_in_stream(search->model, search->grain, &gas, search->star_gm, radius);
    const double drift = rp_inward_drift(&gas, stokes, sqrt(search->star_gm / radius));
    const double diffusivity = rp_alpha_in_ring(disk, &gas) * gas.aspect * gas.aspect;
    return (struct point){x, 1 - gas.surface_density_slope - drift / diffusivity, gas.resolution};
}

/* By the Illinois method, between two points with slopes of opposite signs. */
static double peak_between(const struct search *search, struct point old, struct point last) {
    for (int i = 0; i < MOST_ITERATIONS && fabs(last.x - old.x) > PRECISION && last.slope != 0; i++) {
        const struct point next = point_at(search, last.x - last.slope * (last.x - old.x) / (last.slope - old.slope));
        if (next.slope * last.slope < 0) old = last;
        else old.slope /= 2;
        last = next;
    }
    return last.x;
}

/* The first peak outward (`way` = 1) or inward (-1), or NaN. */
static double next_peak(const struct search *search, struct point from, double way) {
    for (const double start = from.x; fabs(from.x - start) < REACH;) {
        const double stride = fmin(fmax(from.resolution, SHORTEST_STRIDE), LONGEST_STRIDE);
        const struct point to = point_at(search, from.x + way * stride);
        if (way * from.slope >= 0 && way * to.slope < 0) return peak_between(search, from, to);
        from = to;
    }
    return NAN;
}

/* The Gaussian whose slopes agree with the ring's one width to either side. Unlike the slope at the peak, these see
 * past a table's cells and a bump's skew. */
static struct rp_ring_place gaussian_near(const struct search *search, double centre) {
    double width = LONGEST_STRIDE;
    for (int i = 0; i < REFINEMENTS; i++) {
        const double inner = point_at(search, centre - width).slope, outer = point_at(search, centre + width).slope;
        if (isnan(inner + outer)) {
            width /= 2;
            continue;
        }
        const double variance = 2 * width / fmax(inner - outer, 0.5 / width);
        centre += fmax(-width, fmin((inner + outer) / 2 * variance, width));
        /* Damped, since a ring with steep walls would overshoot. */
        width = i < 2 ? sqrt(variance) : sqrt(width * sqrt(variance));
    }
    /* With an alpha_radial the table's peaks are round, and a column of eta has none. */
    const struct rp_disk *disk = search->model->disk;
    const bool may_be_flat = disk->alpha_radial == 0 && !disk->eta_knots;
    return (struct rp_ring_place){exp(centre), width < WIDEST ? width * exp(centre) : 0,
                                  may_be_flat && point_at(search, centre).resolution > COARSEST_ROWS * width};
}

struct rp_ring_place rp_place_ring(const struct rp_model *model, const struct rp_grain *grain, double star_gm) {
    const struct rp_supply *supply = model->supply;
    if (supply->ring_width > 0) return (struct rp_ring_place){supply->ring_radius, supply->ring_width, false};
    const struct search search = {model, grain, star_gm};
    const struct point start = point_at(&search, log(supply->ring_radius));
    const double way = start.slope < 0 ? -1 : 1;
    double peak = next_peak(&search, start, way);
    if (isnan(peak)) peak = next_peak(&search, start, -way);
    return isnan(peak) ? (struct rp_ring_place){0} : gaussian_near(&search, peak);
}

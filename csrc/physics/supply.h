/* The mass flux of pebbles that feeds growth by the formula. */
#ifndef RP_SUPPLY_H
#define RP_SUPPLY_H

#include "disk.h"

enum { RP_CONSTANT_FLUX, RP_TABULATED_FLUX, RP_LAMBRECHTS_JOHANSEN_FLUX };

/* The flux is linear between knots and zero outside them. `total` is its integral up to `time`. */
struct rp_flux_knot {
    double time, flux, total;
};

struct rp_supply {
    int64_t kind;
    double flux;             /* if constant */
    double metallicity, age; /* Lambrechts & Johansen (2014); `age` is the disk's at time 0 */
    double reservoir;        /* the most that is ever supplied */
};

/* The mass that arrives between two times, whatever is left in the reservoir. */
double rp_supplied_between(const struct rp_supply *supply, const struct rp_flux_knot *knots, size_t n_knots,
                           const struct rp_disk *disk, double star_gm, double from, double to);

#endif

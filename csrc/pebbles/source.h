/* A steady supply of pebbles of equal mass, born at one radius at equal intervals. */
#ifndef RP_SOURCE_H
#define RP_SOURCE_H

#include "base/array.h"
#include "span.h"

/* One bin of a size distribution. `share` is the cumulative fraction of the mass flux. */
struct rp_species {
    struct rp_grain grain;
    double share;
};

struct rp_source {
    double radius, mass, interval;
    double wait;      /* from the start of the next span to the next birth */
    double remaining; /* births; may be infinite */
    int64_t born, method, first_species, n_species;
};

double rp_births_within(const struct rp_source *source, double duration);

/* Gives a new pebble the source's next birth. */
void rp_give_birth(struct rp_source *source, const struct rp_species *species, const struct rp_span *span,
                   struct rp_pebble *pebble);

#endif

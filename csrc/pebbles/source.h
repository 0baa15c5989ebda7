/* A steady supply of pebbles of equal mass, born at one radius at equal intervals. */
#ifndef RP_SOURCE_H
#define RP_SOURCE_H

#include "base/array.h"
#include "span.h"

/* One bin of the size distribution of a source or a ring. */
struct rp_species {
    struct rp_grain grain;
    double share; /* the fraction of the pebbles that are in this bin or an earlier one */
    double flux;  /* for a ring, only in proportion to that of other rings */
    int64_t launched, in_ring;
};

struct rp_source {
    double radius, mass, interval;
    double wait;      /* from the start of the next span to the next birth */
    double remaining; /* births; may be infinite */
    int64_t born, method, first_species, n_species;
};

double rp_births_within(const struct rp_source *source, double duration);

/* The bin of the pebble with this number, among `n` bins. */
size_t rp_choose_bin(const struct rp_species *bins, size_t n, int64_t number);

/* Gives a new pebble the source's next birth. */
void rp_give_birth(struct rp_source *source, struct rp_species *species, const struct rp_span *span,
                   struct rp_pebble *pebble);

#endif

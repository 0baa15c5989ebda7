/* The pebbles that a disk's dust grows into, by the model of pebble-predictor (Drazkowska, Stammler &
 * Birnstiel 2021). docs/pebble-supply-models.md has the equations. */
#ifndef RP_COAGULATION_H
#define RP_COAGULATION_H

#include "disk.h"

enum {
    RP_COAGULATION_TIMES = 212,
    RP_COAGULATION_RADII = 200,
    RP_COAGULATION_DOUBLES = RP_COAGULATION_TIMES + RP_COAGULATION_RADII * (1 + 2 * RP_COAGULATION_TIMES),
};

struct rp_coagulation {
    double metallicity; /* the dust's initial surface density over the gas's */
    double fragmentation_velocity;
    double density;      /* of a grain's material */
    double outer_radius; /* where the dust ends; 0 for the end of a table or of a self-similar disk */
    double au, year;     /* in the disk's units */
};

/* Fills a supply's table (see supply.h) of RP_COAGULATION_DOUBLES, from the gas at time 0. Returns the
 * mass of the dust. The disk must know its star. */
RP_EXPORT double rp_coagulate(const struct rp_coagulation *dust, const struct rp_disk *disk, double *table);

#endif

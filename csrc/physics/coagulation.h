/* The pebbles that a disk's dust grows into, by the model of pebble-predictor (Drazkowska, Stammler &
 * Birnstiel 2021). docs/coagulation.md has the equations. */
#ifndef RP_COAGULATION_H
#define RP_COAGULATION_H

#include "disk.h"

enum { RP_COAGULATION_TIMES = 212, RP_COAGULATION_RADII = 200 };

/* A supply's table, as supply.h lays it out. */
struct rp_coagulation_table {
    double times[RP_COAGULATION_TIMES], log_radii[RP_COAGULATION_RADII];
    double flux[RP_COAGULATION_TIMES * RP_COAGULATION_RADII], stokes[RP_COAGULATION_TIMES * RP_COAGULATION_RADII];
};

struct rp_coagulation {
    double metallicity; /* the dust's initial surface density over the gas's */
    double fragmentation_velocity;
    double density;      /* of a grain's material */
    double outer_radius; /* where the dust ends; 0 for the end of a table or of a self-similar disk */
    double au, year;     /* in the disk's units */
};

/* Fills the table from the gas at time 0, and returns the mass of the dust. The disk must know its star. */
RP_EXPORT double rp_coagulate(const struct rp_coagulation *dust, const struct rp_disk *disk,
                              struct rp_coagulation_table *table);

#endif

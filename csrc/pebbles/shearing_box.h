/* The local method's trajectories (Ormel & Klahr 2010): Hill's equations with drag, in units of
 * the planet's orbital radius and frequency. x points away from the star, y along the orbit. */
#ifndef RP_SHEARING_BOX_H
#define RP_SHEARING_BOX_H

#include <stddef.h>
#include <stdint.h>

#include "base/export.h"

/* Launches pebbles at each x, from whichever end of the box the flow enters there. */
RP_EXPORT void rp_shearing_box(double q, double eta, double stokes, double radius, double half_length, size_t n,
                               const double *x, int8_t *fates);

#endif

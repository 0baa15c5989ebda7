/* A body in a Gaussian ring of pebbles, where no flux passes it. docs/rings.md has the equations. */
#ifndef RP_PEBBLE_RING_H
#define RP_PEBBLE_RING_H

#include "growth.h"

/* Lengths are in units of the body's semi-major axis, and times in radians of its orbit. */
struct rp_pebble_ring {
    double offset;      /* of the body from the ring's centre */
    double width;       /* the standard deviation of the pebbles' radii */
    double diffusivity; /* of the gas: alpha h^2 */
};

/* The fraction of the ring's mass that the embryo takes in a radian. */
double rp_ring_loss_rate(const struct rp_pebble_ring *ring, struct rp_embryo embryo);

/* Whether it is off the centre of a ring that is narrower than the zone that it feeds from. */
bool rp_is_beyond_ring_fit(const struct rp_pebble_ring *ring, const struct rp_embryo *embryo);

#endif

/* The gas goes round all the mass inside it, at the speed that balances the bodies' pull averaged
 * over azimuth. docs/physics.md has the equations. Pulls are given as the GM that would exert them
 * from the centre, so an outward pull is negative. */
#ifndef RP_MEAN_FIELD_H
#define RP_MEAN_FIELD_H

#include "frame.h"
#include "orbit.h"

/* Within this factor of a body's orbit, the gas takes no notice of the body. */
#define RP_CLEARANCE 1.15

/* What the gas outside a body knows of its orbit about the mass inside it. */
struct rp_ring {
    double gm, reduced_gm, q;
    double a;                        /* 0 if the orbit is not bound */
    double reach;                    /* RP_CLEARANCE times the apocentre, or infinite */
    double quadrupole, hexadecapole; /* the pull's terms in 1 / r^2 and 1 / r^4, averaged over the orbit */
    double tail;                     /* the ratio of each further term to the last, times r^2 */
};

/* `state` is relative to the centre of the mass inside, `inner_gm`. */
struct rp_ring rp_ring_of(const struct rp_state *state, double gm, double inner_gm);

/* How much of a body's mean pull the gas balances, `ratio` times as far away as the clearance ends.
 * It rises six times as fast as the share of the mass, since what is left unbalanced could trap pebbles. */
INLINE vec balanced_share(vec ratio) { return rp_share_inside(6 * ratio - 5); }

/* The mean pull of a body that orbits inside `radius`, besides that of its mass at the centre. */
INLINE vec pull_from_inside(const struct rp_ring *ring, vec inverse_radius) {
    const vec x = square(inverse_radius);
    return x * (ring->quadrupole + ring->hexadecapole * x / vmax(1 - ring->tail * x, splat(0.1)));
}

/* The part of that which the gas balances, for a body outside at cylindrical radius sqrt(planar2) and height z.
 * Such a body moves slowly, so the gas follows where it is now. */
INLINE vec balanced_from_outside(double gm, vec planar2, vec z, vec radius, vec inverse_radius, vec *balanced) {
    const vec inverse2 = 1 / (planar2 + square(z)), x = square(radius) * inverse2, tilt = square(z) * inverse2;
    const vec quadrupole = 0.5 - 1.5 * tilt, hexadecapole = 9. / 16 + tilt * (105. / 16 * tilt - 45. / 8);
    *balanced = balanced_share(vsqrt(planar2) * inverse_radius * (1 / RP_CLEARANCE));
    return -gm * *balanced * x * vsqrt(x) * (quadrupole + hexadecapole * x / vmax(1 - 1.02 * x, splat(0.1)));
}

/* How much faster than about the centre's mass alone a circular orbit is, if it balances `excess` times
 * that mass's pull besides. Just inside a heavy companion there is no such orbit. */
INLINE vec spin_of(vec excess) { return vsqrt(vmax(1 + excess, splat(0.25))) - 1; }

/* The gas's lag behind the circular orbit about the centre's mass alone. */
INLINE vec lag_of(vec eta, vec spin) { return eta - (1 - eta) * spin; }

#endif

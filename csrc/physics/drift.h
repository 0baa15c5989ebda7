/* The gas's motion and a pebble's drift through it, in cylindrical components. Azimuthal
 * velocities are measured from the local circular orbit, which keeps them small and smooth. */
#ifndef RP_DRIFT_H
#define RP_DRIFT_H

#include "base/vector.h"

/* Not a real type unless `vec` has the same width, so it never crosses between source files. */
struct cylindrical {
    vec r, phi, z;
};

/* A place in the field of a point mass. The orbital frequency uses the spherical radius, so that
 * omega^2 (radius, 0, z) is its pull at any height. */
struct place {
    vec radius, z, inverse_radius, omega, inverse_omega;
};

INLINE vec inverse_omega_at(vec inverse_gm, vec radius, vec z, bool flat) {
    const vec distance3 = flat ? cube(radius) : (square(radius) + square(z)) * vsqrt(square(radius) + square(z));
    return vsqrt(distance3 * inverse_gm);
}

INLINE struct place place_with(vec inverse_omega, vec radius, vec z) {
    const vec both = 1 / (inverse_omega * radius);
    return (struct place){radius, z, both * inverse_omega, both * radius, inverse_omega};
}

INLINE struct place place_at(double gm, vec radius, vec z, bool flat) {
    return place_with(inverse_omega_at(splat(1 / gm), radius, z, flat), radius, z);
}

/* Turbulence adds a gust of `gust` times its rms speed, and the drift that keeps a tracer
 * well mixed in the stratified gas. */
INLINE struct cylindrical gas_velocity(const struct place *at, vec eta, vec radial, vec aspect, vec alpha,
                                       vec root_alpha, vec gust) {
    const vec vertical = at->omega * (root_alpha * aspect * at->radius * gust - alpha * at->z);
    return (struct cylindrical){radial, -eta * at->omega * at->radius, vertical};
}

/* Adds to the gas's `lag` and `radial` velocity the radial and azimuthal gusts, and the drift that keeps a tracer well
 * mixed (rp_mixing_slope). With azimuthal gusts of half the speed, pebbles diffuse at D / (1 + St^2). */
INLINE void add_radial_turbulence(const struct place *at, vec aspect, double root_alpha, vec mixing_slope,
                                  const vec gusts[2], vec *lag, vec *radial) {
    const vec speed = root_alpha * aspect; /* in circular speeds */
    *radial += speed * (gusts[0] + speed * mixing_slope) * at->omega * at->radius;
    *lag -= 0.5 * speed * gusts[1];
}

/* The strong coupling approximation (SCA) under a `pull` besides the star's. Unlike the form in
 * Liu & Ormel (2018) it keeps the Coriolis terms, so steady drift is right at any Stokes number.
 * `coupling` is 1 / (1 + stokes^2). */
INLINE struct cylindrical terminal_velocity(const struct place *at, struct cylindrical gas, struct cylindrical pull,
                                            vec stokes, vec coupling) {
    const vec radial = pull.r + gas.phi * (2 * at->omega + gas.phi * at->inverse_radius);
    const vec azimuthal = pull.phi - 0.5 * at->omega * gas.r;
    const vec stopping_time = stokes * at->inverse_omega, response = stopping_time * coupling;
    return (struct cylindrical){
        gas.r + response * (radial + 2 * stokes * azimuthal),
        gas.phi + response * (azimuthal - 0.5 * stokes * radial),
        gas.z + stopping_time * (pull.z - square(at->omega) * at->z),
    };
}

#endif

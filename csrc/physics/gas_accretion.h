/* The limits on a planet's accretion of gas, besides what the disk supplies.
 * `rp_gas_accretion_rate` is declared in rebound_pebbles.h, and docs/disk-formulas.md has the equations. */
#ifndef RP_GAS_ACCRETION_H
#define RP_GAS_ACCRETION_H

#include "base/vector_math.h"

/* The envelope's Kelvin-Helmholtz contraction, in Earth masses a year (Ikoma et al. 2000, as
 * Johansen et al. 2019 use it). `opacity` is in cm^2/g. */
static inline double rp_contraction_rate(double earth_masses, double opacity) {
    return 1e-5 * square(square(0.1 * earth_masses)) / opacity;
}

/* The flow into the Hill sphere, in units of Sigma r^2 Omega with the Sigma of the gap's bottom:
 * by Tanigawa & Tanaka (2016), and by Liu et al. (2019). */
static inline double rp_capture_rate_tanigawa(double q, double aspect) { return 0.29 * q * vcbrt(q) / square(aspect); }
static inline double rp_capture_rate_liu(double q) { return 0.5 * square(vcbrt(q * (1. / 3))); }

#endif

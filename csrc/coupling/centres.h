/* What each body orbits: the star, and the bodies inside its orbit. */
#ifndef RP_CENTRES_H
#define RP_CENTRES_H

#include "state/run.h"

/* The mass ratio from which a body counts. The star's wobble from a lighter one reads as an eccentricity of
 * about that size. In a damping kick it merely averages out, so those can skip far more. */
#define RP_COUNTS_FOR_ORBITS 1e-7
#define RP_COUNTS_FOR_DAMPING 1e-4

struct rp_centred {
    struct rp_state state; /* of the body, about its centre */
    double mass;           /* of the centre */
    double pulling_mass;   /* the same, with the extra mean pull of bodies that circle the star */
};

/* Lists the bodies that count. Call before rp_about_centre, whenever they have moved. */
bool rp_list_inner_bodies(struct rp_run *run, double least_ratio);

struct rp_centred rp_about_centre(const struct rp_run *run, size_t index);

#endif

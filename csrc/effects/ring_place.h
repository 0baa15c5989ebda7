/* Where the supply's ring is, and how wide. */
#ifndef RP_RING_PLACE_H
#define RP_RING_PLACE_H

#include "effect.h"

/* The alpha that spreads a ring. */
static inline double rp_alpha_in_ring(const struct rp_disk *disk, const struct rp_gas *gas) {
    return disk->alpha_radial > 0 ? disk->alpha_radial : gas->alpha;
}

/* As the supply gives them; or, if it gives no width, where drift and diffusion balance near its radius.
 * The width is 0 if they do so nowhere. */
struct rp_ring_place rp_place_ring(const struct rp_model *model, const struct rp_grain *grain, double star_gm);

#endif

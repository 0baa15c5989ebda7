/* Gas and orbits go round all the mass inside them. */
#ifndef RP_FRAME_H
#define RP_FRAME_H

#include "base/vector.h"

/* How much of a body's mass belongs to the centre of something `ratio` times as far from the star:
 * none at the body's own distance, and all from twice as far. Two derivatives are continuous. */
INLINE vec rp_share_inside(vec ratio) {
    const vec x = vmin(vmax(ratio - 1, splat(0)), splat(1));
    return cube(x) * (10 + x * (6 * x - 15));
}

#endif

/* Gas drag, averaged over a Kepler orbit and over the direction of its pericentre. */
#ifndef RP_AVERAGED_DRAG_H
#define RP_AVERAGED_DRAG_H

#include "effects/model.h"

/* dln a/dt, dln e/dt and dln inc/dt. */
struct rp_orbit rp_averaged_drag(const struct rp_model *model, const struct rp_planet *planet);

#endif

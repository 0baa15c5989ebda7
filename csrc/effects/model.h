/* All the effects on all the planets of one disk, at one moment. */
#ifndef RP_MODEL_H
#define RP_MODEL_H

#include "list.h"

/* The supply as a whole. The planets' `rates.pebbles` are shares of `flux`. */
struct rp_flow_in {
    double flux;
    double star_gm;             /* of all that the outermost planet orbits */
    double blocked, evaporated; /* as fractions of what no planet takes */
};

/* Works out each planet's rates, but for custom ones. Sorts `planets` from the outermost inward.
 * `star_mass` counts only if there are none. */
struct rp_flow_in rp_find_rates(const struct rp_model *model, double star_mass, struct rp_planet **planets, size_t n);

/* The gas at the planet, and whether there is any. */
bool rp_find_gas(const struct rp_model *model, struct rp_planet *planet);

/* The factor on the radius that a rock of this mass would have. */
double rp_puffiness_in(const struct rp_units *units, double mass, double ice, double envelope);

/* The velocity relative to the gas of a body at `state` about a centre that pulls with `gm`, and the
 * inverse stopping time that its effects give. */
double rp_drag_rate(const struct rp_model *model, const struct rp_planet *planet, const struct rp_state *state,
                    double gm, double slip[3]);

bool rp_feels_drag(const struct rp_planet *planet);

#endif

/* The run and its bodies as the effects see them. */
#ifndef RP_PLANET_VIEW_H
#define RP_PLANET_VIEW_H

#include "effects/model.h"
#include "state/run.h"

static inline bool rp_is_affected(const struct rp_body *body) { return body->index >= 0 && body->n_effects > 0; }

struct rp_model rp_model_of(struct rp_run *run, double time);

/* All but the orbit. */
struct rp_planet rp_planet_of(const struct rp_run *run, const struct rp_body *body);

/* Fills run->planets with the affected bodies, in their order. Each one's `id` is its place in run->bodies. */
bool rp_view_planets(struct rp_run *run);

/* The same, with the rates of all but custom effects. Changes nothing that the run goes on from. */
bool rp_view_rates(struct rp_run *run, double time, struct rp_flow_in *flow);

#endif

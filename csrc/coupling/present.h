/* The star, the bodies and the gas as pebbles find them at the simulation's time. */
#ifndef RP_PRESENT_H
#define RP_PRESENT_H

#include "state/run.h"

struct rp_node rp_node_of(const struct rp_run *run, const struct rp_body *body);

/* Fills `nodes` with the bodies that have mass. */
bool rp_list_bodies(struct rp_run *run, struct rp_array *nodes);

/* Sets run->present, which holds until the next call. */
bool rp_find_present(struct rp_run *run);

/* Brings run->present to a moment within a step, with the bodies where `particles` has them. */
void rp_update_present(struct rp_run *run, const struct rp_particle *particles);

/* For each state about the star, rp_radial_motion about its own centre. */
RP_EXPORT bool rp_radial_motions(struct rp_run *run, size_t n, const struct rp_state *states, double *motions);

#endif

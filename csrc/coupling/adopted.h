/* Pebbles that stay in sim->particles. They are taken out of the array while REBOUND steps, so
 * that they cost it nothing and cannot shorten its step, and are back before anyone else looks.
 * If nothing looks between steps, they stay out until sim.integrate() returns, and fly through
 * long windows as the swarm does. */
#ifndef RP_ADOPTED_H
#define RP_ADOPTED_H

#include "state/run.h"

bool rp_import_edits(struct rp_run *run);
bool rp_hide_adopted(struct rp_run *run);
void rp_reveal_adopted(struct rp_run *run);
void rp_publish(struct rp_run *run);
void rp_take_state(struct rp_run *run, struct rp_pebble *pebble, size_t index);

#endif

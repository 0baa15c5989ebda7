/* Gives a planet the mass and momentum of the pebbles that it catches.
 *
 * Pebbles see a planet of fixed mass throughout a span. So spans are kept short enough that it
 * gains little in one, and a span in which it turns out to gain much is flown again in parts. */
#ifndef RP_HANDOVER_H
#define RP_HANDOVER_H

#include "state/run.h"

bool rp_prepare_handover(struct rp_run *run);

/* Returns false if it has put the swarm back to fly again. */
bool rp_review_span(struct rp_run *run);
void rp_hand_over(struct rp_run *run, const struct rp_pebble *pebble);

#endif

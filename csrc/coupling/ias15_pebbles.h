/* The "ias15" method: IAS15 carries the pebbles, with drag as a force. */
#ifndef RP_IAS15_PEBBLES_H
#define RP_IAS15_PEBBLES_H

#include "state/run.h"

void rp_add_drag(struct rp_run *run, struct rp_particle *particles);
bool rp_prepare_carried(struct rp_run *run, double *longest_step);
bool rp_examine_carried(struct rp_run *run, double duration);

#endif

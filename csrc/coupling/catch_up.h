/* Keeps the pebbles up with the bodies: records the path, and flies it when that is due. */
#ifndef RP_CATCH_UP_H
#define RP_CATCH_UP_H

#include "state/errors.h"

bool rp_needs_flight(const struct rp_run *run, const struct rp_swarm *swarm);
enum rp_progress rp_start_windows(struct rp_run *run);
bool rp_record_step(struct rp_run *run);
double rp_longest_window(const struct rp_run *run);
bool rp_swarm_is_due(const struct rp_run *run);
enum rp_progress rp_fly_for_a_slice(struct rp_run *run, struct rp_swarm *swarm);
enum rp_progress rp_fly(struct rp_run *run, struct rp_swarm *swarm);

#endif

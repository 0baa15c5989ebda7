/* Rates change slowly, so they are sampled now and then, and applied at every step.
 *
 * Between two samples a rate is constant: the last sample, carried on to the middle of the interval along the
 * line from the one before. That is of second order. Built-in and custom effects each have their own schedule. */
#ifndef RP_SAMPLING_H
#define RP_SAMPLING_H

#include "state/run.h"

/* `step` is the length of REBOUND's. After a failure the old rates stand. */
bool rp_sample_rates(struct rp_run *run, int schedule, double time, double step);

/* Samples both, and forgets the earlier samples. */
bool rp_restart_sampling(struct rp_run *run, double step);

#endif

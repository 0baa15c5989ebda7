/* Damping and drag on bodies, as a kick on each side of REBOUND's step and not as a force.
 *
 * A force that depends on velocity is wrong under WHFast and skipped in MERCURIUS's and TRACE's encounters,
 * and IAS15 would evaluate it some twenty times a step. */
#ifndef RP_KICKS_H
#define RP_KICKS_H

#include "state/run.h"

bool rp_kick(struct rp_run *run, double duration);

/* Refuses a fixed step that the kicks cannot follow. */
bool rp_check_fixed_step(struct rp_run *run, double step);

/* 0, after an error, if that is hopelessly short. */
double rp_longest_adaptive_step(struct rp_run *run);

#endif

/* Migration, damping and growth by the formula.
 *
 * Damping is a kick on each side of REBOUND's step, not a force. A force that depends on velocity
 * is wrong under WHFast and skipped in MERCURIUS's and TRACE's encounters, and IAS15 would
 * evaluate it some twenty times a step. */
#ifndef RP_PLANETS_H
#define RP_PLANETS_H

#include "state/run.h"

bool rp_changes_planets(const struct rp_run *run);
double rp_longest_damping_step(struct rp_run *run, bool adaptive, bool starting);
void rp_start_damping(struct rp_run *run, double step);
bool rp_evolve_planets(struct rp_run *run, double duration);
RP_EXPORT bool rp_start_growth(struct rp_run *run);

#endif

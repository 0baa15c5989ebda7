/* The effects on the bodies, before and after each of REBOUND's steps. */
#ifndef RP_PLANETS_H
#define RP_PLANETS_H

#include "state/run.h"

/* Whether any body has an effect. */
bool rp_changes_planets(const struct rp_run *run);

/* Makes sure that the rates are those of the bodies as they are. */
bool rp_prepare_effects(struct rp_run *run, double step);

bool rp_start_damping(struct rp_run *run, double step);

/* Always finishes the step, also if it then has to report a failure. */
bool rp_evolve_planets(struct rp_run *run, double duration);

#endif

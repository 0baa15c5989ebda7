/* What happens around each of REBOUND's steps. */
#ifndef RP_STEP_H
#define RP_STEP_H

#include "plugin.h"
#include "state/errors.h"

bool rp_before_step(struct rp_plugin *plugin);
void rp_after_step(struct rp_plugin *plugin);
void rp_after_integration(struct rp_plugin *plugin);
RP_EXPORT enum rp_progress rp_catch_up(struct rp_plugin *plugin);

#endif

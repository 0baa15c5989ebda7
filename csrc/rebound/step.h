/* What happens around each of REBOUND's steps. */
#ifndef RP_STEP_H
#define RP_STEP_H

#include "plugin.h"
#include "state/errors.h"

/* Whether there are pebbles or effects. Without any, nothing is refused. */
RP_EXPORT bool rp_has_work(const struct rp_plugin *plugin);

bool rp_before_step(struct rp_plugin *plugin);
void rp_note_step_taken(struct rp_plugin *plugin);
void rp_after_step(struct rp_plugin *plugin);
void rp_after_integration(struct rp_plugin *plugin);
RP_EXPORT enum rp_progress rp_catch_up(struct rp_plugin *plugin);

#endif

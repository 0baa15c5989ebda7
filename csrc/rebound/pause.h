/* Drag, damping and growth cannot be undone. But a search for a transit goes a little way back and forth, and
 * for that they are paused: gravity alone acts until the simulation is back at the latest time that it reached. */
#ifndef RP_PAUSE_H
#define RP_PAUSE_H

#include "plugin.h"

static inline bool rp_is_paused(const struct rp_run *run) {
    return run->numbers.paused_until > run->numbers.paused_from;
}

/* Before a step. Ends the pause unless the step starts within it. */
void rp_review_pause(struct rp_plugin *plugin);

#endif

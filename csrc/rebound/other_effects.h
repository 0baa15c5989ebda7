/* Living beside other forces and operators. */
#ifndef RP_OTHER_EFFECTS_H
#define RP_OTHER_EFFECTS_H

#include "plugin.h"

bool rp_has_other_operators(const struct rp_plugin *plugin);

/* Whether there are neither other operators nor hooks of the user's own. */
bool rp_runs_alone(const struct rp_plugin *plugin);

/* Whether our work after a step comes before everyone else's, or after it. */
bool rp_finishes_first(const struct rp_plugin *plugin);
void rp_order_operators(struct rp_plugin *plugin);

/* Whether hiding the adopted particles has shifted the indices that a user's force sees. */
bool rp_hiding_misleads_force(struct rp_plugin *plugin);

/* Whether nothing can look at the particles between two steps. */
bool rp_is_unwatched(const struct rp_plugin *plugin);
bool rp_adopted_may_stay_hidden(const struct rp_plugin *plugin);

#endif

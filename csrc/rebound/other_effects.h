/* Living beside other forces and operators. */
#ifndef RP_OTHER_EFFECTS_H
#define RP_OTHER_EFFECTS_H

#include "plugin.h"

void rp_order_operators(struct rp_plugin *plugin, bool between_steps);
bool rp_check_indices(struct rp_plugin *plugin);

/* Whether nothing can look at the particles between two steps. */
bool rp_adopted_may_stay_hidden(const struct rp_plugin *plugin);

#endif

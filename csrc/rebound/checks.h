/* What must hold of a simulation before we touch it. */
#ifndef RP_CHECKS_H
#define RP_CHECKS_H

#include "plugin.h"

bool rp_check_simulation(struct rp_plugin *plugin);
bool rp_check_time(struct rp_plugin *plugin);
bool rp_check_step(struct rp_plugin *plugin);

#endif

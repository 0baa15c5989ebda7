/* What each of REBOUND's integrators needs from us, and which cannot be used. */
#ifndef RP_INTEGRATORS_H
#define RP_INTEGRATORS_H

#include "plugin.h"

void rp_recognize_integrator(struct rp_plugin *plugin);
bool rp_integrator_is_adaptive(const struct rp_plugin *plugin);
bool rp_accept_integrator(struct rp_plugin *plugin);
void rp_excuse_iteration(struct rp_plugin *plugin);
void rp_announce_changes(struct rp_plugin *plugin);

#endif

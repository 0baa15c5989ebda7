/* What each of REBOUND's integrators needs from us, and which cannot be used. */
#ifndef RP_INTEGRATORS_H
#define RP_INTEGRATORS_H

#include "plugin.h"

void rp_recognize_integrator(struct rp_plugin *plugin);
bool rp_integrator_is_adaptive(const struct rp_plugin *plugin);

/* Under the integrator "none", the user's operators move the particles. */
bool rp_operators_integrate(const struct rp_plugin *plugin);

/* False while we only carry massless pebbles of our own. */
bool rp_changes_particles(const struct rp_run *run);

void rp_synchronize(struct rp_plugin *plugin);
bool rp_accept_integrator(struct rp_plugin *plugin);
void rp_excuse_iteration(struct rp_plugin *plugin);
void rp_announce_changes(struct rp_plugin *plugin);

#endif

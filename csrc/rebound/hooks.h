/* Where REBOUND calls us: two REBOUNDx operators and a force, and some of the simulation's own
 * callbacks, each of which we pass on. They are all undone by rp_disconnect. */
#ifndef RP_HOOKS_H
#define RP_HOOKS_H

#include "plugin.h"

RP_EXPORT void rp_prepare_operators(struct rebx_operator *before, struct rebx_operator *after);
RP_EXPORT void rp_prepare_force(struct rebx_force *force);
RP_EXPORT void rp_note_force_added(struct rp_plugin *plugin);
RP_EXPORT void rp_connect(struct rp_plugin *plugin, struct reb_simulation *sim, struct rebx_operator *before,
                          struct rebx_operator *after);
void rp_disconnect(struct rp_plugin *plugin);

/* Python calls these before and after sim.integrate() and sim.steps(). C notices nearly all without them. */
RP_EXPORT void rp_claim_callbacks(struct rp_plugin *plugin);
RP_EXPORT void rp_end_run(struct rp_plugin *plugin);

RP_EXPORT bool rp_load_by_name(const char *name);

#endif

/* Ctrl-C. Each sim.integrate() takes it from Python for the whole process, and never gives it back. */
#ifndef RP_INTERRUPTS_H
#define RP_INTERRUPTS_H

#include "plugin.h"

/* Lets Python hear Ctrl-C again. So does REBOUND still, which may be integrating in another thread. */
RP_EXPORT void rp_share_ctrl_c(const struct rp_host *host, bool python_has_it);

#endif

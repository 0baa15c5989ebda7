/* Set-ups that run, but leave out physics that their user probably expects. Each is warned of once. */
#ifndef RP_OVERSIGHTS_H
#define RP_OVERSIGHTS_H

#include "state/run.h"

/* Call with run->planets and their rates up to date. */
void rp_warn_of_oversights(struct rp_run *run);

#endif

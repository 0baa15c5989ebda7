/* Follows the user's edits of sim->particles: gives each particle the record that is its own. */
#ifndef RP_EDITS_H
#define RP_EDITS_H

#include "run.h"

/* Needs a member for each particle. Changes nothing if it refuses the particles. */
bool rp_follow_edits(struct rp_run *run);

#endif

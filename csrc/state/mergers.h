/* Finds the body into which one that has left has merged, by the mass that it has gained. */
#ifndef RP_MERGERS_H
#define RP_MERGERS_H

#include "run.h"

/* `elapsed` is the length of the step within which the changes were made, or 0. */
bool rp_find_mergers(struct rp_run *run, double elapsed);

#endif

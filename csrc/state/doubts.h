/* Warnings for edits of sim->particles that can be read in more than one way. They concern only bodies with
 * something to lose: effects, or pebbles caught. */
#ifndef RP_DOUBTS_H
#define RP_DOUBTS_H

#include "matching.h"
#include "run.h"

/* Of the body that was matching->before[position]. Call once mergers are known. Returns whether it has warned. */
bool rp_doubt_body(struct rp_run *run, const struct rp_body *body, const struct rp_matching *matching, size_t position);

/* As a step begins, when the user has had the chance to give a newcomer effects of its own. */
void rp_doubt_newcomers(struct rp_run *run);

#endif

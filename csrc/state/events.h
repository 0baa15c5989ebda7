/* How pebbles end: the edges and the log. */
#ifndef RP_EVENTS_H
#define RP_EVENTS_H

#include "run.h"

RP_EXPORT void rp_edges(const struct rp_run *run, double *inner, double *outer);
bool rp_reserve_events(struct rp_run *run, size_t n);
void rp_log_event(struct rp_run *run, const struct rp_pebble *pebble, double time);

#endif

/* The record of the affected bodies over time. */
#ifndef RP_HISTORY_H
#define RP_HISTORY_H

#include "state/run.h"

/* Adds a row for each, if the time has come. */
RP_EXPORT bool rp_write_history(struct rp_run *run);

/* A row for each of run->bodies, but its efficiency. One that is gone has its last mass, and no orbit. */
RP_EXPORT bool rp_read_bodies(struct rp_run *run, struct rp_history_row *rows);

#endif

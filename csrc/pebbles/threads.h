/* Runs the kernel on several threads. They live for one call, so a fork never inherits any. */
#ifndef RP_THREADS_H
#define RP_THREADS_H

#include "span.h"

void rp_fly_on_threads(const struct rp_build *build, struct rp_work *work, int64_t n_threads);

#endif

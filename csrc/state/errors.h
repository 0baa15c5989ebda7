/* Saying what went wrong. */
#ifndef RP_ERRORS_H
#define RP_ERRORS_H

#include "run.h"

/* Outcomes of long work. After RP_FAILED, the run's `message` says why. */
enum rp_progress { RP_DONE, RP_UNFINISHED, RP_FAILED };

/* Sets the message, and returns false. */
bool rp_fail(struct rp_run *run, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool rp_fail_for_memory(struct rp_run *run);

/* Queues a warning, which Python raises when sim.integrate() returns. */
void rp_warn(struct rp_run *run, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A particle as messages name it: 'embryo' (particle 2), or particle 2. */
struct rp_label {
    char text[72];
};
struct rp_label rp_label(const char *name, const char *noun, size_t number);
struct rp_label rp_label_of(const struct rp_run *run, size_t index);

#endif

/* Follows one system from its first embryo's start to the end.
 *
 * It is written as a machine that asks for the equations at one point after another, so that many systems can share
 * each call to a Python function. A step over which any regime changes is halved until the moment is found. */
#ifndef RP_SOLVER_H
#define RP_SOLVER_H

#include "stepping.h"

struct rp_solver {
    struct rp_disk_system system;
    double end, longest_step;
    const double *times;           /* at which to take snapshots */
    struct rp_snapshot *snapshots; /* [embryo][time] */
    size_t n_times, next_time;

    double time, point_time;
    double stop; /* the next time at which a step must end */
    double next_length;
    double last_proposal; /* the length that the last accepted step asked for, or 0 after a jump */
    struct rp_trial trial;
    int phase, column;
    double event_before, event_precision, length_before_event,
        longest_sliver; /* while an event is being closed in on */
    bool crossing, has_jacobian, outlasts_gas;
    int64_t attempts, most_attempts, events;
};

/* Call once `system`, `end` and the snapshots' fields are set, and each grower's outcome and effects. */
void rp_solver_begin(struct rp_solver *solver);

/* Whether the equations are wanted at the growers' points and `point_time`. */
bool rp_solver_is_asking(const struct rp_solver *solver);

/* Call with the growers' slopes worked out there. */
void rp_solver_continue(struct rp_solver *solver);

#endif

#include "solver.h"

#include <string.h>

/* The relative error allowed in a step. */
#define TOLERANCE 1e-6
/* An event is found to this fraction of the step that ran into it. */
#define EVENT_PRECISION 1e-5
/* Steps under this fraction of it are slivers. */
#define SLIVER 0.04
/* A planet that keeps crossing a threshold is left to the control of errors. */
#define MOST_EVENTS 2000
/* Closing in on one takes about so many, which are no sign of trouble. */
#define ATTEMPTS_AN_EVENT 17
/* A torque that jumps from outward to inward holds a planet only by ever smaller steps. Once it has used
 * this share of its attempts, its orbit may jitter. */
#define PATIENCE 0.1
#define JITTER 1e-3
#define MOST_ATTEMPTS 20000
/* A step is implicit if it is longer than this many times that in which an orbit relaxes. */
#define STIFF 2.0
#define NUDGE 1e-7

enum { AT_START, JACOBIAN, STAGE, AT_RESULT, FINISHED };
enum { BY_A, BY_MASS, BY_TIME };

#define EACH_GROWER(grower, solver)                                                                                   \
    for (struct rp_grower *grower = (solver)->system.growers; grower < (solver)->system.growers + (solver)->system.n; \
         grower++)

bool rp_solver_is_asking(const struct rp_solver *solver) { return solver->phase != FINISHED; }

/* Tables and the disk's life end with a jump, so each step looks at its ends from inside. */
static void ask(struct rp_solver *solver, int phase, double time) {
    solver->phase = phase;
    solver->point_time = time < solver->stop ? time : nextafter(solver->stop, -INFINITY);
}

static void return_to_start(struct rp_solver *solver) {
    EACH_GROWER(grower, solver) memcpy(grower->point, grower->y, sizeof grower->y);
}

static void retire(struct rp_solver *solver, struct rp_grower *grower, int status) {
    grower->outcome->state = rp_snapshot_of(&solver->system, grower, solver->time);
    grower->outcome->status = status;
    memset(grower->slope, 0, sizeof grower->slope);
    memset(grower->start_slope, 0, sizeof grower->slope);
    memset(grower->jacobian, 0, sizeof grower->jacobian);
}

static void take_snapshots(struct rp_solver *solver, double up_to) {
    for (; solver->next_time < solver->n_times && solver->times[solver->next_time] <= up_to; solver->next_time++) {
        const double time = solver->times[solver->next_time];
        EACH_GROWER(grower, solver) {
            const size_t embryo = (size_t)(grower - solver->system.growers);
            solver->snapshots[embryo * solver->n_times + solver->next_time] =
                rp_snapshot_of(&solver->system, grower, time);
        }
    }
}

static double next_knot(const double *knots, int64_t n, double time) {
    if (n < 2 || time >= knots[n - 1]) return INFINITY;
    return time < knots[0] ? knots[0] : knots[rp_find_interval(knots, 1, (size_t)n, time) + 1];
}

/* Starts afresh from `time`: at the beginning, at a stop, and when the planets have changed. */
static void restart(struct rp_solver *solver) {
    const struct rp_model *model = &solver->system.model;
    const double time = solver->time, dispersal = rp_disk_dispersal_time(model->disk);
    take_snapshots(solver, time);
    const int ending = time >= dispersal && !solver->outlasts_gas ? RP_DISPERSED : time >= solver->end ? RP_AT_END : 0;
    double stop = solver->end;
    bool any = false;
    EACH_GROWER(grower, solver) {
        int64_t *status = &grower->outcome->status;
        if (*status == RP_WAITING && grower->first.time <= time) *status = RP_GROWING;
        if (*status == RP_WAITING) stop = fmin(stop, grower->first.time);
        if (*status <= RP_GROWING && ending) retire(solver, grower, ending);
        any |= *status <= RP_GROWING;
    }
    if (!any) {
        take_snapshots(solver, INFINITY);
        solver->phase = FINISHED;
        return;
    }
    if (time < dispersal) stop = fmin(stop, dispersal);
    if (solver->next_time < solver->n_times) stop = fmin(stop, solver->times[solver->next_time]);
    stop = fmin(stop, next_knot(model->disk->times, model->disk->n_times, time));
    solver->stop = fmin(stop, next_knot(model->supply_table, model->supply->n_times, time));
    return_to_start(solver);
    ask(solver, AT_START, time == 0 ? 0 : nextafter(time, INFINITY));
}

void rp_solver_begin(struct rp_solver *solver) {
    struct rp_disk_system *system = &solver->system;
    bool custom = false;
    solver->time = INFINITY;
    EACH_GROWER(grower, solver) {
        grower->first = grower->outcome->state;
        grower->y[RP_MASS] = grower->first.mass;
        grower->outcome->isolation_time = grower->outcome->snowline_time = grower->outcome->edge_time = INFINITY;
        grower->planet.star_mass = system->star_mass;
        solver->time = fmin(solver->time, grower->first.time);
        for (size_t i = 0; i < grower->planet.n_effects; i++) {
            custom |= rp_is_custom(grower->planet.effects + i);
            solver->outlasts_gas |= rp_effect_of(grower->planet.effects + i)->without_gas;
        }
        system->needs_radii |= custom || rp_feels_drag(&grower->planet);
    }
    /* Nothing warns of what a user's function does between two looks. */
    solver->longest_step = (solver->end - solver->time) / (custom ? 100 : 4);
    const int64_t knots = system->model.disk->n_times + system->model.supply->n_times + system->model.disk->n_radii;
    solver->most_attempts = MOST_ATTEMPTS * (int64_t)system->n + 30 * (knots + (int64_t)solver->n_times);
    solver->event_before = INFINITY;
    restart(solver);
}

static void take_stage(struct rp_solver *solver, bool from_start) {
    const double fraction = rp_take_stage(&solver->system, &solver->trial, from_start);
    ask(solver, STAGE, solver->time + fraction * solver->trial.length);
}

static double allowed_length(const struct rp_solver *solver) {
    double length = fmin(solver->next_length, solver->longest_step);
    /* A table's narrow features must not be stepped over. */
    if (solver->system.model.disk->n_radii && !solver->trial.implicit)
        RP_EACH_GROWING(grower, &solver->system)
            length = fmin(length, 2 * grower->planet.gas.resolution / fabs(grower->start_slope[RP_LOG_A]));
    return fmin(length, solver->stop - solver->time);
}

static double nudge_of(const struct rp_solver *solver, const struct rp_grower *grower, int column) {
    if (column == BY_TIME)
        return fmin(NUDGE * fmax(fabs(solver->time), solver->longest_step), (solver->stop - solver->time) / 2);
    return column == BY_A ? NUDGE : NUDGE * grower->y[RP_MASS];
}

static void ask_for_column(struct rp_solver *solver, int column) {
    solver->column = column;
    return_to_start(solver);
    RP_EACH_GROWING(grower, &solver->system) {
        if (column != BY_TIME) grower->point[column == BY_A ? RP_LOG_A : RP_MASS] += nudge_of(solver, grower, column);
    }
    ask(solver, JACOBIAN, solver->time + (column == BY_TIME ? nudge_of(solver, NULL, column) : 0));
}

static void fail(struct rp_solver *solver, struct rp_grower *culprit) {
    RP_EACH_GROWING(grower, &solver->system) {
        if (!culprit || grower == culprit) retire(solver, grower, RP_TRACK_FAILED);
    }
    solver->next_length = 0;
    solver->event_before = INFINITY;
    restart(solver);
}

static void try_step(struct rp_solver *solver, bool suspect_stiffness) {
    if (++solver->attempts > solver->most_attempts) return fail(solver, NULL);
    const double gap = solver->event_before - solver->time;
    solver->crossing = gap <= solver->event_precision;
    solver->trial.length = solver->crossing ? gap : fmin(allowed_length(solver), gap / 2);
    solver->trial.sliver = gap < INFINITY && solver->trial.length < solver->longest_sliver;
    if (!solver->has_jacobian && (suspect_stiffness || solver->trial.implicit)) ask_for_column(solver, BY_A);
    else take_stage(solver, true);
}

static void take_column(struct rp_solver *solver) {
    bool stiff = false;
    RP_EACH_GROWING(grower, &solver->system) {
        const double change = grower->slope[RP_LOG_A] - grower->start_slope[RP_LOG_A];
        const double derivative = change / nudge_of(solver, grower, solver->column);
        /* Where an orbit runs away instead, an implicit step could divide by zero. */
        const bool usable =
            isfinite(derivative) && (solver->column == BY_A ? derivative < 0 : grower->jacobian[BY_A] < 0);
        grower->jacobian[solver->column] = usable ? derivative : 0;
        stiff |= -grower->jacobian[BY_A] * solver->trial.length > STIFF;
    }
    solver->trial.implicit = stiff;
    if (stiff && solver->column < BY_TIME) return ask_for_column(solver, solver->column + 1);
    solver->has_jacobian = true;
    take_stage(solver, true);
}

static void note_events(struct rp_solver *solver, struct rp_grower *grower) {
    struct rp_outcome *outcome = grower->outcome;
    const unsigned regime = grower->regime = grower->planet.regime;
    if (regime & RP_ISOLATED) outcome->isolation_time = fmin(outcome->isolation_time, solver->time);
    if (regime & RP_INSIDE_SNOWLINE) outcome->snowline_time = fmin(outcome->snowline_time, solver->time);
    if (regime & RP_AT_EDGE) outcome->edge_time = fmin(outcome->edge_time, solver->time);
    outcome->doubts |= grower->planet.doubts;
}

static int ending_of(const struct rp_solver *solver, const struct rp_grower *grower) {
    double sum = 0;
    for (int v = 0; v < RP_VARIABLES; v++) sum += grower->slope[v];
    if (grower->regime & RP_HITS_STAR) return RP_IN_STAR;
    if (grower->regime & RP_ESCAPES) return RP_UNBOUND;
    if (grower->regime & RP_OUT_OF_DISK) return RP_LEFT_DISK;
    return isfinite(sum) && grower->y[RP_MASS] < solver->system.star_mass ? 0 : RP_TRACK_FAILED;
}

/* With the slopes at `time` and `y`. */
static void start_step(struct rp_solver *solver) {
    bool ended = false;
    double quickest = 0;
    memcpy(solver->system.growers->start_slope, solver->system.growers->slope, sizeof(double[RP_VARIABLES]));
    RP_EACH_GROWING(grower, &solver->system) {
        const double *slope = memcpy(grower->start_slope, grower->slope, sizeof grower->slope);
        note_events(solver, grower);
        const int ending = ending_of(solver, grower);
        if (ending) retire(solver, grower, ending), ended = true;
        if (solver->next_length > 0) continue;
        const double growth = grower->y[RP_MASS] > 0 ? fabs(slope[RP_MASS]) / grower->y[RP_MASS] : 0;
        quickest = fmax(quickest, growth + fabs(slope[RP_LOG_A]) + (grower->first.e > 0) * fabs(slope[RP_LOG_E]) +
                                      (grower->first.inc > 0) * fabs(slope[RP_LOG_INC]));
    }
    if (ended) return restart(solver);
    if (solver->next_length == 0) solver->next_length = 0.1 / quickest;
    solver->has_jacobian = false;
    try_step(solver, false);
}

static bool meets_event(struct rp_solver *solver) {
    if (solver->crossing || solver->events > MOST_EVENTS) return false;
    bool changed = false;
    RP_EACH_GROWING(grower, &solver->system) changed |= grower->planet.regime != grower->regime;
    if (!changed) return false;
    if (solver->event_before == INFINITY) {
        solver->events++;
        solver->attempts -= ATTEMPTS_AN_EVENT;
        solver->length_before_event = solver->trial.length;
        solver->longest_sliver = SLIVER * solver->trial.length;
        solver->event_precision = fmax(EVENT_PRECISION * solver->trial.length, 1e-13 * fabs(solver->time));
    }
    solver->event_before = fmax(solver->point_time, nextafter(solver->time, INFINITY));
    try_step(solver, true);
    return true;
}

static void judge_step(struct rp_solver *solver) {
    struct rp_grower *worst = NULL;
    const double tolerance_of_a =
        (double)solver->attempts > PATIENCE * (double)solver->most_attempts ? JITTER : TOLERANCE;
    const double error = rp_trial_error(&solver->system, &solver->trial, TOLERANCE, tolerance_of_a, &worst);
    const double length = solver->trial.length, proposed = length * rp_trial_factor(&solver->trial, error);
    /* A sliver's error says nothing of the length for a full step. */
    if (solver->trial.sliver && !solver->trial.implicit) {
        if (error <= 1) return ask(solver, AT_RESULT, solver->time + length);
        solver->longest_sliver = 0;
        return try_step(solver, false);
    }
    if (error <= 1 || (solver->crossing && error < INFINITY)) {
        /* A step cut short says nothing against the length that was planned. */
        const bool cut_short = length < solver->next_length && proposed > length;
        /* In a runaway each step must be shorter than the last, so the trend is carried on (Gustafsson 1994). */
        const double trend = proposed < solver->last_proposal ? fmax(proposed / solver->last_proposal, 0.5) : 1;
        solver->next_length = cut_short ? fmax(proposed, solver->next_length) : proposed * trend;
        solver->last_proposal = cut_short || solver->event_before < INFINITY ? 0 : proposed;
        return ask(solver, AT_RESULT, solver->time + length);
    }
    solver->next_length = proposed;
    if (solver->crossing || proposed < 1e-14 * fmax(fabs(solver->time), 1e-6 * solver->longest_step))
        fail(solver, worst);
    else try_step(solver, true);
}

static void accept_step(struct rp_solver *solver) {
    EACH_GROWER(grower, solver) {
        /* The last sliver of a step must not carry a planet past its isolation mass. */
        const double limit = grower->planet.isolation_mass;
        if (solver->crossing && grower->y[RP_ENVELOPE] == 0 && grower->y[RP_MASS] < limit &&
            grower->point[RP_MASS] > limit) {
            grower->point[RP_ICE] *= limit / grower->point[RP_MASS];
            grower->point[RP_ENVELOPE] = 0;
            grower->point[RP_MASS] = limit;
        }
        memcpy(grower->y, grower->point, sizeof grower->y);
    }
    const bool at_stop = solver->trial.length >= solver->stop - solver->time;
    solver->time = at_stop ? solver->stop : solver->time + solver->trial.length;
    if (solver->crossing) {
        solver->event_before = INFINITY;
        solver->next_length = solver->length_before_event / 4;
    }
    if (solver->time < solver->stop) return start_step(solver);
    RP_EACH_GROWING(grower, &solver->system) note_events(solver, grower);
    restart(solver);
}

void rp_solver_continue(struct rp_solver *solver) {
    if (solver->phase == AT_START) return start_step(solver);
    if (solver->phase == JACOBIAN) return take_column(solver);
    if (meets_event(solver)) return;
    if (solver->phase == AT_RESULT) return accept_step(solver);
    take_stage(solver, false);
    if (rp_trial_is_complete(&solver->trial)) judge_step(solver);
}

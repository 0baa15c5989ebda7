#include "catch_up.h"

#include <math.h>

#include "handover.h"
#include "present.h"
#include "state/events.h"

/* The kernel returns this often, so that Ctrl-C is seen. */
#define SLICE_SECONDS 0.05
#define BIRTHS_IN_A_WINDOW 65536

bool rp_needs_flight(const struct rp_run *run, const struct rp_swarm *swarm) {
    if (swarm->pebbles.count) return true;
    if (swarm == &run->swarm)
        RP_EACH(struct rp_source, source, run->sources)
            if (source->remaining > 0) return true;
    return false;
}

static struct rp_moment moment_now(const struct rp_run *run) {
    return (struct rp_moment){rp_time(run), rp_star_gm(run)};
}

static bool record(struct rp_run *run, struct rp_swarm *swarm) {
    switch (rp_path_record(&swarm->path, moment_now(run), run->nodes.data, run->nodes.count, &run->kepler)) {
    case RP_NO_MEMORY:
        return rp_fail_for_memory(run);
    case RP_STEP_TOO_LONG:
        return rp_fail(run, "one step covers thousands of orbits, which pebbles cannot follow: lower sim.dt");
    default:
        return true;
    }
}

static enum rp_progress start_window(struct rp_run *run, struct rp_swarm *swarm) {
    if (!rp_needs_flight(run, swarm)) return RP_DONE;
    if (!rp_list_bodies(run, &run->nodes)) return RP_FAILED;
    if (swarm->path.moments.count) {
        const bool interrupted = swarm->in_span || swarm->reached > 0;
        if (!interrupted && rp_path_continues(&swarm->path, moment_now(run), run->nodes.data, run->nodes.count))
            return RP_DONE;
        const enum rp_progress progress = rp_fly(run, swarm);
        if (progress != RP_DONE) return progress;
        if (!rp_list_bodies(run, &run->nodes)) return RP_FAILED;
    }
    return record(run, swarm) ? RP_DONE : RP_FAILED;
}

/* Flies what is left of a window that the bodies no longer continue, and starts a new one. */
enum rp_progress rp_start_windows(struct rp_run *run) {
    const enum rp_progress progress = start_window(run, &run->swarm);
    return progress == RP_DONE ? start_window(run, &run->adopted) : progress;
}

static bool record_step(struct rp_run *run, struct rp_swarm *swarm) {
    const struct rp_path *path = &swarm->path;
    if (path->moments.count == 0) return true;
    const size_t last = path->moments.count - 1;
    const double duration = rp_time(run) - rp_moments(path)[last].time;
    if (!(duration > 0)) return true;

    run->nodes.count = 0;
    struct rp_node *nodes = rp_array_extend(&run->nodes, path->n_bodies);
    if (!nodes) return rp_fail_for_memory(run);
    const struct rp_body *body = run->bodies.data;
    for (size_t i = 0; i < path->n_bodies; i++) {
        nodes[i] = rp_nodes(path, last)[i];
        while (body->serial != nodes[i].serial) body++;
        /* A body that merged within the step coasts to its end. */
        if (body->index >= 0) nodes[i] = rp_node_of(run, body);
        else rp_kepler_advance(&run->kepler, &nodes[i].state, rp_star_gm(run) + nodes[i].gm, duration);
        if (!isfinite(rp_dot(nodes[i].state.x, nodes[i].state.v)))
            return rp_fail(run, "the state of particle %lld is no longer finite", (long long)body->index);
    }
    return record(run, swarm);
}

bool rp_record_step(struct rp_run *run) { return record_step(run, &run->swarm) && record_step(run, &run->adopted); }

double rp_longest_window(const struct rp_run *run) {
    double births = 0;
    RP_EACH(struct rp_source, source, run->sources)
        if (source->remaining > 0) births += 1 / source->interval;
    return births > 0 ? BIRTHS_IN_A_WINDOW / births : INFINITY;
}

bool rp_swarm_is_due(const struct rp_run *run) {
    const struct rp_path *path = &run->swarm.path;
    if (!rp_swarm_is_behind(&run->swarm)) return false;
    const double length = rp_time(run) - rp_moments(path)->time;
    /* sim.steps() gives no sign of its last step, so there every step may be the last. */
    if (run->numbers.carries_mass && (!run->in_integrate || length >= run->numbers.handover_interval)) return true;
    return rp_path_is_full(path) || length >= rp_longest_window(run);
}

static bool hands_over(const struct rp_run *run, const struct rp_swarm *swarm) {
    return swarm == &run->swarm && run->numbers.carries_mass;
}

static bool add_births(struct rp_run *run) {
    struct rp_swarm *swarm = &run->swarm;
    struct rp_numbers *numbers = &run->numbers;
    double total = 0;
    RP_EACH(struct rp_source, source, run->sources) total += rp_births_within(source, swarm->span.length);
    if (total > 1e15 || !rp_array_reserve(&swarm->pebbles, (size_t)total))
        return rp_fail(run, "not enough memory for %.3g more injected pebbles: raise pebble_mass", total);
    RP_EACH(struct rp_source, source, run->sources) {
        for (size_t n = (size_t)rp_births_within(source, swarm->span.length); n > 0; n--) {
            struct rp_pebble *pebble = rp_array_extend(&swarm->pebbles, 1);
            *pebble = rp_new_pebble(numbers->next_id++, numbers->seed, (int)source->method, &run->disk);
            rp_give_birth(source, run->species.data, &swarm->span, pebble);
            rp_accumulate(numbers->injected, pebble->mass);
        }
        source->wait -= swarm->span.length;
    }
    return true;
}

static bool open_span(struct rp_run *run, struct rp_swarm *swarm) {
    double inner, outer;
    rp_edges(run, &inner, &outer);
    const double enough = hands_over(run, swarm) ? run->numbers.handover_interval : INFINITY;
    if (!rp_swarm_plan_span(swarm, &run->disk, inner, outer, run->numbers.interior_frame, enough))
        return rp_fail_for_memory(run);
    if (swarm == &run->swarm && !add_births(run)) return false;
    if (hands_over(run, swarm) && !rp_prepare_handover(run)) return false;
    rp_swarm_open_span(swarm);
    return true;
}

static bool close_span(struct rp_run *run, struct rp_swarm *swarm) {
    if (hands_over(run, swarm) && !rp_review_span(run)) return true;
    size_t ended = 0;
    RP_EACH(struct rp_pebble, pebble, swarm->pebbles) ended += pebble->fate != RP_ALIVE;
    if (ended && !rp_reserve_events(run, ended)) return false;
    RP_EACH(struct rp_pebble, pebble, swarm->pebbles) {
        if (ended == 0) break;
        if (pebble->fate == RP_ALIVE) continue;
        rp_log_event(run, pebble, swarm->span.start + pebble->t);
        if (pebble->fate == RP_ACCRETED && pebble->mass > 0) rp_hand_over(run, pebble);
    }
    rp_swarm_close_span(swarm);
    return true;
}

enum rp_progress rp_fly_for_a_slice(struct rp_run *run, struct rp_swarm *swarm) {
    const double deadline = rp_now() + SLICE_SECONDS;
    while (rp_swarm_is_behind(swarm)) {
        if (rp_now() > deadline) return RP_UNFINISHED;
        if (!swarm->in_span && !open_span(run, swarm)) return RP_FAILED;
        run->unpublished |= swarm == &run->adopted;
        const int trouble = rp_swarm_fly(swarm, run->build, run->n_threads, deadline, &run->numbers.steps);
        if (trouble == RP_OUT_OF_MEMORY) rp_fail_for_memory(run);
        if (trouble == RP_NOT_FINITE)
            rp_fail(run, "a pebble's motion is no longer finite near t = %g", swarm->span.start);
        if (trouble || (rp_swarm_span_is_flown(swarm) && !close_span(run, swarm))) return RP_FAILED;
    }
    rp_path_clear(&swarm->path);
    return RP_DONE;
}

/* Within REBOUND's call: until done, or until Ctrl-C. */
enum rp_progress rp_fly(struct rp_run *run, struct rp_swarm *swarm) {
    enum rp_progress progress;
    const sig_atomic_t seen = run->in_integrate ? 0 : *run->sigint;
    do progress = rp_fly_for_a_slice(run, swarm);
    while (progress == RP_UNFINISHED && *run->sigint == seen);
    return progress;
}

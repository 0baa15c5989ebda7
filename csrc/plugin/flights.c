/* Keeps the pebbles up with the bodies: records the path, and flies it when that is due. */
#include <math.h>

#include "engine.h"

/* The kernel returns this often, so that Ctrl-C is seen. */
#define SLICE_SECONDS 0.05
#define BIRTHS_IN_A_WINDOW 65536

bool rp_needs_flight(const struct rp_engine *engine, const struct rp_swarm *flight) {
    if (flight->pebbles.count) return true;
    if (flight == &engine->swarm)
        RP_EACH(struct rp_source, source, engine->sources)
            if (source->remaining > 0) return true;
    return false;
}

static struct rp_moment moment_now(const struct rp_engine *engine) {
    return (struct rp_moment){engine->sim->t, rp_star_gm(engine)};
}

static struct rp_node node_of(const struct rp_engine *engine, const struct rp_body *body) {
    const struct reb_particle *particle = engine->sim->particles + body->index;
    return (struct rp_node){.state = rp_about_star(engine, (size_t)body->index),
                            .gm = engine->sim->G * particle->m,
                            .radius = particle->r,
                            .serial = body->serial};
}

static bool list_bodies(struct rp_engine *engine) {
    engine->nodes.count = 0;
    if (!rp_array_reserve(&engine->nodes, engine->bodies.count)) return rp_fail_for_memory(engine);
    RP_EACH(struct rp_body, body, engine->bodies)
        if (body->index >= 0 && engine->sim->particles[body->index].m > 0)
            ((struct rp_node *)engine->nodes.data)[engine->nodes.count++] = node_of(engine, body);
    return true;
}

static bool record(struct rp_engine *engine, struct rp_swarm *flight) {
    switch (
        rp_path_record(&flight->path, moment_now(engine), engine->nodes.data, engine->nodes.count, &engine->kepler)) {
    case RP_NO_MEMORY:
        return rp_fail_for_memory(engine);
    case RP_STEP_TOO_LONG:
        return rp_fail(engine, "one step covers thousands of orbits, which pebbles cannot follow: lower sim.dt");
    default:
        return true;
    }
}

static enum rp_progress start_window(struct rp_engine *engine, struct rp_swarm *flight) {
    if (!rp_needs_flight(engine, flight)) return RP_DONE;
    if (!list_bodies(engine)) return RP_FAILED;
    if (flight->path.moments.count) {
        const bool interrupted = flight->in_span || flight->reached > 0;
        if (!interrupted &&
            rp_path_continues(&flight->path, moment_now(engine), engine->nodes.data, engine->nodes.count))
            return RP_DONE;
        const enum rp_progress progress = rp_fly(engine, flight);
        if (progress != RP_DONE) return progress;
        if (!list_bodies(engine)) return RP_FAILED;
    }
    return record(engine, flight) ? RP_DONE : RP_FAILED;
}

/* Flies what is left of a window that the bodies no longer continue, and starts a new one. */
enum rp_progress rp_start_windows(struct rp_engine *engine) {
    const enum rp_progress progress = start_window(engine, &engine->swarm);
    return progress == RP_DONE ? start_window(engine, &engine->adopted) : progress;
}

static bool record_step(struct rp_engine *engine, struct rp_swarm *flight) {
    const struct rp_path *path = &flight->path;
    if (path->moments.count == 0) return true;
    const size_t last = path->moments.count - 1;
    const double duration = engine->sim->t - rp_moments(path)[last].time;
    if (!(duration > 0)) return true;

    engine->nodes.count = 0;
    struct rp_node *nodes = rp_array_extend(&engine->nodes, path->n_bodies);
    if (!nodes) return rp_fail_for_memory(engine);
    const struct rp_body *body = engine->bodies.data;
    for (size_t i = 0; i < path->n_bodies; i++) {
        nodes[i] = rp_nodes(path, last)[i];
        while (body->serial != nodes[i].serial) body++;
        /* A body that merged within the step coasts to its end. */
        if (body->index >= 0) nodes[i] = node_of(engine, body);
        else rp_kepler_advance(&engine->kepler, &nodes[i].state, rp_star_gm(engine) + nodes[i].gm, duration);
        if (!isfinite(rp_dot(nodes[i].state.x, nodes[i].state.v)))
            return rp_fail(engine, "the state of particle %lld is no longer finite", (long long)body->index);
    }
    return record(engine, flight);
}

bool rp_record_step(struct rp_engine *engine) {
    return record_step(engine, &engine->swarm) && record_step(engine, &engine->adopted);
}

double rp_longest_window(const struct rp_engine *engine) {
    double births = 0;
    RP_EACH(struct rp_source, source, engine->sources)
        if (source->remaining > 0) births += 1 / source->interval;
    return births > 0 ? BIRTHS_IN_A_WINDOW / births : INFINITY;
}

bool rp_swarm_is_due(const struct rp_engine *engine) {
    const struct rp_path *path = &engine->swarm.path;
    if (!rp_swarm_is_behind(&engine->swarm)) return false;
    const double length = engine->sim->t - rp_moments(path)->time;
    /* sim.steps() gives no sign of its last step, so there every step may be the last. */
    if (engine->numbers.carries_mass && (!engine->in_integrate || length >= engine->numbers.handover_interval))
        return true;
    return rp_path_is_full(path) || length >= rp_longest_window(engine);
}

static bool hands_over(const struct rp_engine *engine, const struct rp_swarm *flight) {
    return flight == &engine->swarm && engine->numbers.carries_mass;
}

static bool add_births(struct rp_engine *engine) {
    struct rp_swarm *swarm = &engine->swarm;
    struct rp_numbers *numbers = &engine->numbers;
    double total = 0;
    RP_EACH(struct rp_source, source, engine->sources) total += rp_births_within(source, swarm->span.length);
    if (total > 1e15 || !rp_array_reserve(&swarm->pebbles, (size_t)total))
        return rp_fail(engine, "not enough memory for %.3g more injected pebbles: raise pebble_mass", total);
    RP_EACH(struct rp_source, source, engine->sources) {
        for (size_t n = (size_t)rp_births_within(source, swarm->span.length); n > 0; n--) {
            struct rp_pebble *pebble = rp_array_extend(&swarm->pebbles, 1);
            *pebble = rp_new_pebble(numbers->next_id++, numbers->seed, (int)source->method);
            rp_give_birth(source, engine->species.data, &swarm->span, pebble);
            rp_accumulate(numbers->injected, pebble->mass);
        }
        source->wait -= swarm->span.length;
    }
    return true;
}

static bool open_span(struct rp_engine *engine, struct rp_swarm *flight) {
    double inner, outer;
    rp_edges(engine, &inner, &outer);
    const double enough = hands_over(engine, flight) ? engine->numbers.handover_interval : INFINITY;
    if (!rp_swarm_plan_span(flight, &engine->disk, inner, outer, enough)) return rp_fail_for_memory(engine);
    if (flight == &engine->swarm && !add_births(engine)) return false;
    if (hands_over(engine, flight) && !rp_prepare_handover(engine)) return false;
    rp_swarm_open_span(flight);
    return true;
}

static bool close_span(struct rp_engine *engine, struct rp_swarm *flight) {
    if (hands_over(engine, flight) && !rp_review_span(engine)) return true;
    size_t ended = 0;
    RP_EACH(struct rp_pebble, pebble, flight->pebbles) ended += pebble->fate != RP_ALIVE;
    if (ended && !rp_reserve_events(engine, ended)) return false;
    RP_EACH(struct rp_pebble, pebble, flight->pebbles) {
        if (ended == 0) break;
        if (pebble->fate == RP_ALIVE) continue;
        rp_log_event(engine, pebble, flight->span.start + pebble->t);
        if (pebble->fate == RP_ACCRETED && pebble->mass > 0) rp_hand_over(engine, pebble);
    }
    rp_swarm_close_span(flight);
    return true;
}

static enum rp_progress fly_for_a_slice(struct rp_engine *engine, struct rp_swarm *flight) {
    const double deadline = rp_now() + SLICE_SECONDS;
    while (rp_swarm_is_behind(flight)) {
        if (rp_now() > deadline) return RP_UNFINISHED;
        if (!flight->in_span && !open_span(engine, flight)) return RP_FAILED;
        engine->unpublished |= flight == &engine->adopted;
        const int trouble = rp_swarm_fly(flight, engine->build, engine->n_threads, deadline, &engine->numbers.steps);
        if (trouble == RP_OUT_OF_MEMORY) rp_fail_for_memory(engine);
        if (trouble == RP_NOT_FINITE)
            rp_fail(engine, "a pebble's motion is no longer finite near t = %g", flight->span.start);
        if (trouble || (rp_swarm_span_is_flown(flight) && !close_span(engine, flight))) return RP_FAILED;
    }
    rp_path_clear(&flight->path);
    return RP_DONE;
}

/* Within REBOUND's call: until done, or until Ctrl-C. */
enum rp_progress rp_fly(struct rp_engine *engine, struct rp_swarm *flight) {
    enum rp_progress progress;
    const sig_atomic_t seen = engine->in_integrate ? 0 : *engine->host.sigint;
    do progress = fly_for_a_slice(engine, flight);
    while (progress == RP_UNFINISHED && *engine->host.sigint == seen);
    return progress;
}

/* From Python, which calls again while this returns RP_UNFINISHED and so sees Ctrl-C itself. */
RP_EXPORT enum rp_progress rp_catch_up(struct rp_engine *engine) {
    if (engine->in_step) {
        rp_fail(engine, "pebbles cannot be used from inside a step; use sim.heartbeat, which runs between steps");
        return RP_FAILED;
    }
    rp_reveal_adopted(engine);
    if (!rp_check_simulation(engine)) return RP_FAILED;
    enum rp_progress progress = fly_for_a_slice(engine, &engine->swarm);
    if (progress == RP_DONE) progress = fly_for_a_slice(engine, &engine->adopted);
    rp_publish(engine);
    return progress == RP_DONE && !rp_import_edits(engine) ? RP_FAILED : progress;
}

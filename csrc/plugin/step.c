/* What happens around each of REBOUND's steps. */
#include <math.h>

#include "engine.h"

/* As a fraction of the time so far. */
#define LONE_STAR_STEP 0.01

/* What must hold for anything at all, also a look from Python. */
bool rp_check_simulation(struct rp_engine *engine) {
    const struct reb_simulation *sim = engine->sim;
    struct rp_numbers *numbers = &engine->numbers;
    if (!sim || sim->extras != engine->extras)
        return rp_fail(engine, "the pebbles' operators were removed from the simulation: attach again");
    if (sim->pre_timestep_modifications != engine->pre_hook || sim->post_timestep_modifications != engine->post_hook)
        return rp_fail(engine, "sim.pre_timestep_modifications or sim.post_timestep_modifications was replaced, which "
                               "turns the pebbles off: add yours as a REBOUNDx operator, or use sim.heartbeat");
    numbers->star_lost |= sim->N < engine->members.count || sim->N == 0;
    if (numbers->star_lost)
        return rp_fail(engine, "the star (particle 0) was removed: detach the pebbles to go on without it");
    const struct reb_particle *star = sim->particles;
    if (!(star->m > 0 && isfinite(star->m + star->x + star->y + star->z + star->vx + star->vy + star->vz)))
        return rp_fail(engine, "the star (particle 0) needs a positive mass and a finite state");
    if (sim->G != numbers->G || sim->python_unit_l != numbers->units[0] || sim->python_unit_m != numbers->units[1] ||
        sim->python_unit_t != numbers->units[2])
        return rp_fail(engine, "sim.G or the units changed after attaching: set them first, or change them back");
    return rp_update_roster(engine);
}

static bool check_time(struct rp_engine *engine) {
    const struct rp_disk *disk = &engine->disk;
    const double now = engine->sim->t;
    if (!isfinite(now)) return rp_fail(engine, "the simulation's time is not finite");
    if (rp_disk_covers_time(disk, now)) return true;
    return rp_fail(engine, "t = %g is outside the times of the disk's table, %g to %g", now, disk->times[0],
                   disk->times[disk->n_times - 1]);
}

static bool check_step(struct rp_engine *engine) {
    const struct reb_simulation *sim = engine->sim;
    if (sim->N_var) return rp_fail(engine, "variational particles cannot follow drag, damping or growth: detach first");
    if (sim->dt < 0) return rp_fail(engine, "drag, damping and growth cannot be integrated backwards: detach first");
    if (!(sim->dt > 0)) return rp_fail(engine, "sim.dt is %g at t = %g, and must be positive", sim->dt, sim->t);
    if (engine->carried.count && (sim->additional_forces != engine->force_hook || !sim->force_is_velocity_dependent))
        return rp_fail(engine, "sim.additional_forces or sim.force_is_velocity_dependent was changed, which breaks "
                               "the drag of method=\"ias15\": add your force through REBOUNDx");
    return rp_accept_integrator(engine) && check_time(engine);
}

static void report(struct rp_engine *engine, enum rp_progress progress) {
    if (progress == RP_DONE) return;
    if (progress == RP_FAILED) engine->host.error(engine->sim, engine->message);
    engine->sim->status = progress == RP_FAILED ? REB_STATUS_GENERIC_ERROR : REB_STATUS_SIGINT;
}

static bool has_work(const struct rp_engine *engine) {
    return rp_changes_planets(engine) || engine->hidden.count || engine->carried.count ||
           engine->numbers.supply.reservoir > 0 || rp_needs_flight(engine, &engine->swarm) ||
           rp_needs_flight(engine, &engine->adopted);
}

static bool limit_step(struct rp_engine *engine) {
    struct reb_simulation *sim = engine->sim;
    const bool adaptive = rp_integrator_is_adaptive(engine);
    double longest = rp_longest_damping_step(engine, adaptive);
    if (!adaptive) {
        if (sim->dt <= longest) return true;
        return rp_fail(engine,
                       "sim.dt = %g is too long for migration or damping at t = %g: it must be under a "
                       "fifth of each orbit and half of each damping time, here %g",
                       sim->dt, sim->t, longest);
    }
    if (!rp_prepare_carried(engine, &longest)) return false;
    if (engine->sources.count) longest = fmin(longest, rp_longest_window(engine));
    /* Nothing else stops the step of a lone star from growing without end. */
    if (sim->N == 1 && engine->numbers.innermost_launch > 0) {
        const double radian = sqrt(pow(engine->numbers.innermost_launch, 3) / rp_star_gm(engine));
        longest = fmin(longest, fmax(radian, LONE_STAR_STEP * fabs(sim->t)));
    }
    if (sim->dt > longest) sim->dt = longest;
    return true;
}

static enum rp_progress update_adopted(struct rp_engine *engine) {
    const enum rp_progress progress = rp_fly(engine, &engine->adopted);
    rp_publish(engine);
    return progress;
}

static enum rp_progress prepare_step(struct rp_engine *engine) {
    if (!rp_check_simulation(engine) || !check_step(engine)) return RP_FAILED;
    const bool hidden = rp_adopted_may_stay_hidden(engine);
    if (!hidden && (engine->hidden.count || rp_swarm_is_behind(&engine->adopted))) {
        const enum rp_progress progress = update_adopted(engine);
        if (progress != RP_DONE) return progress;
    }
    if (!hidden && !(rp_check_indices(engine) && rp_import_edits(engine))) return RP_FAILED;
    const enum rp_progress progress = rp_start_windows(engine);
    if (progress != RP_DONE) return progress;
    if ((!hidden && !rp_hide_adopted(engine)) || !limit_step(engine)) return RP_FAILED;
    rp_start_damping(engine);
    rp_excuse_iteration(engine);
    rp_announce_changes(engine);
    return RP_DONE;
}

/* Returns false if REBOUND must not take the step. */
bool rp_before_step(struct rp_engine *engine) {
    /* sim.integrate() clears this when it starts, and Python sees to it that sim.steps() does not.
     * Only the former tells us when it ends, so only there may work be put off. */
    engine->in_integrate |= engine->sim->dt_last_done == 0;
    engine->step_start = engine->sim->t;
    if (!has_work(engine)) {
        rp_excuse_iteration(engine);
        rp_announce_changes(engine);
        return true;
    }
    const enum rp_progress progress = prepare_step(engine);
    if (progress != RP_DONE) rp_reveal_adopted(engine);
    report(engine, progress);
    return engine->in_step = progress == RP_DONE;
}

static enum rp_progress finish_step(struct rp_engine *engine) {
    const double duration = engine->sim->t - engine->step_start;
    /* A collision within the step may have removed or added particles. */
    const bool sound =
        engine->sim->N == engine->members.count && !engine->numbers.star_lost ? true : rp_check_simulation(engine);
    const bool examined = sound && rp_examine_carried(engine, duration);
    const bool hidden = examined && rp_adopted_may_stay_hidden(engine);
    if (!hidden) rp_reveal_adopted(engine);
    if (!examined || !rp_evolve_planets(engine, duration) || !rp_record_step(engine)) return RP_FAILED;
    engine->numbers.last_step = duration;

    enum rp_progress progress = RP_DONE;
    if (hidden ? rp_path_is_full(&engine->adopted.path) : rp_swarm_is_behind(&engine->adopted))
        progress = rp_fly(engine, &engine->adopted);
    if (progress == RP_DONE && rp_swarm_is_due(engine)) progress = rp_fly(engine, &engine->swarm);
    if (!rp_adopted_may_stay_hidden(engine)) rp_publish(engine);
    return progress == RP_DONE && !check_time(engine) ? RP_FAILED : progress;
}

void rp_after_step(struct rp_engine *engine) {
    if (engine->in_step) report(engine, finish_step(engine));
    else if (has_work(engine) && !rp_check_simulation(engine)) report(engine, RP_FAILED);
    engine->in_step = false;
}

/* Brings the pebbles to sim->t, so that particles and masses are right before anyone reads them.
 * After Ctrl-C or an error, what one slice of time leaves undone waits for the next look. */
void rp_after_integration(struct rp_engine *engine) {
    const bool stopped = engine->sim->status == REB_STATUS_SIGINT || engine->sim->status == REB_STATUS_GENERIC_ERROR;
    rp_reveal_adopted(engine);
    if (rp_swarm_is_behind(&engine->adopted) || rp_swarm_is_behind(&engine->swarm) || engine->unpublished) {
        enum rp_progress progress = rp_check_simulation(engine) ? update_adopted(engine) : RP_FAILED;
        if (progress == RP_DONE && !stopped) progress = rp_fly(engine, &engine->swarm);
        if (!stopped) report(engine, progress);
    }
    engine->in_integrate = false;
}

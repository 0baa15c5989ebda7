#include "step.h"

#include <math.h>

#include "checks.h"
#include "coupling/adopted.h"
#include "coupling/catch_up.h"
#include "coupling/ias15_pebbles.h"
#include "coupling/kicks.h"
#include "coupling/planets.h"
#include "integrators.h"
#include "other_effects.h"
#include "pause.h"
#include "state/identity.h"
#include "state/sightings.h"

/* As a fraction of the time so far. */
#define LONE_STAR_STEP 0.01

static void report(struct rp_plugin *plugin, enum rp_progress progress) {
    if (progress == RP_DONE) return;
    if (progress == RP_FAILED) plugin->host.error(plugin->sim, plugin->run.message);
    plugin->sim->status = progress == RP_FAILED ? REB_STATUS_GENERIC_ERROR : REB_STATUS_SIGINT;
}

static bool has_pebbles(const struct rp_run *run) {
    return run->hidden.count || run->carried.count || rp_needs_flight(run, &run->swarm) ||
           rp_needs_flight(run, &run->adopted);
}

bool rp_has_work(const struct rp_plugin *plugin) {
    const struct rp_run *run = &plugin->run;
    return rp_changes_planets(run) || run->numbers.supply.reservoir > 0 || has_pebbles(run);
}

static bool limit_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    struct reb_simulation *sim = plugin->sim;
    if (!rp_prepare_effects(run, sim->dt)) return false;
    if (!rp_integrator_is_adaptive(plugin)) return rp_check_fixed_step(run, sim->dt);
    double longest = rp_longest_adaptive_step(run);
    if (longest == 0 || !rp_prepare_carried(run, &longest)) return false;
    if (run->sources.count) longest = fmin(longest, rp_longest_window(run));
    /* Nothing else stops the step of a lone star from growing without end. */
    if (sim->N == 1 && run->numbers.innermost_launch > 0) {
        const double radian = sqrt(pow(run->numbers.innermost_launch, 3) / rp_star_gm(run));
        longest = fmin(longest, fmax(radian, LONE_STAR_STEP * fabs(sim->t)));
    }
    if (!(sim->dt > longest)) return true;
    /* With epsilon = 0, nothing would lengthen the step again. */
    const bool fixed = plugin->epsilon && *plugin->epsilon == 0;
    if (fixed) plugin->undivided_step = sim->dt;
    sim->dt = fixed ? sim->dt / ceil(sim->dt / longest) : longest;
    return true;
}

static enum rp_progress update_adopted(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const enum rp_progress progress = rp_fly(run, &run->adopted);
    rp_publish(run);
    rp_remember_particles(run);
    return progress;
}

static bool is_gentle(const struct rp_plugin *plugin) {
    const double step = plugin->sim->dt;
    return step > 0 && step <= plugin->run.numbers.gentle_step && !rp_integrator_is_adaptive(plugin);
}

static enum rp_progress prepare_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    if (!rp_check_step(plugin)) return RP_FAILED;
    const bool hidden = rp_adopted_may_stay_hidden(plugin);
    if (!hidden && (run->hidden.count || rp_swarm_is_behind(&run->adopted))) {
        const enum rp_progress progress = update_adopted(plugin);
        if (progress != RP_DONE) return progress;
    }
    if (!hidden && !rp_import_edits(run)) return RP_FAILED;
    const enum rp_progress progress = rp_start_windows(run);
    if (progress != RP_DONE) return progress;
    if ((!hidden && !rp_hide_adopted(run)) || !limit_step(plugin)) return RP_FAILED;
    return rp_start_damping(run, is_gentle(plugin) ? 0 : plugin->sim->dt) ? RP_DONE : RP_FAILED;
}

/* In a run of planets alone, which nobody has touched, most steps need none of the preparation above. */
static bool is_routine(const struct rp_plugin *plugin) {
    const struct rp_numbers *numbers = &plugin->run.numbers;
    return plugin->had_only_effects && is_gentle(plugin) && numbers->rates_are_fresh && !numbers->unsettled;
}

/* Returns false if REBOUND must not take the step. */
bool rp_before_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    /* sim.integrate() clears this when it starts, and Python sees to it that sim.steps() does not.
     * Only the former tells us when it ends, so only there may work be put off. */
    const bool untouched = plugin->sim->dt_last_done != 0 && run->in_integrate && plugin->was_unwatched;
    run->in_integrate |= plugin->sim->dt_last_done == 0;
    run->step_start = plugin->sim->t;
    plugin->undivided_step = 0;
    plugin->step_is_taken = false;
    if (untouched && is_routine(plugin)) {
        run->time_kicked = 0;
        rp_announce_changes(plugin);
        return run->in_step = run->integrator_has_run = true;
    }
    const bool sound = untouched || rp_check_simulation(plugin);
    plugin->was_unwatched = sound && rp_is_unwatched(plugin);
    if (sound) rp_settle_identities(run), rp_review_pause(plugin);
    const bool working = !rp_is_paused(run) && rp_has_work(plugin);
    plugin->had_only_effects = false;
    const enum rp_progress progress = !working ? RP_DONE : sound ? prepare_step(plugin) : RP_FAILED;
    if (progress != RP_DONE) {
        rp_reveal_adopted(run);
        if (sound) rp_remember_particles(run);
        report(plugin, progress);
        return false;
    }
    /* Caught pebbles may have given the planets mass just now. */
    if (sound && run->numbers.carries_mass) rp_remember_particles(run);
    rp_excuse_iteration(plugin);
    rp_announce_changes(plugin);
    plugin->had_only_effects = working && !has_pebbles(run) && !run->numbers.carries_mass;
    run->in_step = working;
    return run->integrator_has_run = true;
}

/* Before others' hooks and operators run, so that their edits can be told from the integrator's work. */
void rp_note_step_taken(struct rp_plugin *plugin) {
    plugin->step_is_taken = true;
    if (!rp_runs_alone(plugin) && rp_identify_particles(&plugin->run)) rp_remember_particles(&plugin->run);
}

static enum rp_progress finish_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const double duration = plugin->sim->t - run->step_start;
    if (plugin->had_only_effects) {
        const bool evolved = rp_evolve_planets(run, duration);
        run->numbers.last_step = duration;
        return evolved && rp_check_time(plugin) ? RP_DONE : RP_FAILED;
    }
    const bool examined = rp_examine_carried(run, duration);
    const bool hidden = examined && rp_adopted_may_stay_hidden(plugin);
    if (!hidden) rp_reveal_adopted(run);
    if (!examined) return RP_FAILED;
    /* The pebbles must not lose this step if an effect fails. */
    enum rp_progress progress = rp_evolve_planets(run, duration) ? RP_DONE : RP_FAILED;
    if (!rp_record_step(run)) return RP_FAILED;
    run->numbers.last_step = duration;

    if (progress == RP_DONE && (hidden ? rp_path_is_full(&run->adopted.path) : rp_swarm_is_behind(&run->adopted)))
        progress = rp_fly(run, &run->adopted);
    if (progress == RP_DONE && rp_swarm_is_due(run)) progress = rp_fly(run, &run->swarm);
    if (!rp_adopted_may_stay_hidden(plugin)) rp_publish(run);
    return progress == RP_DONE && !rp_check_time(plugin) ? RP_FAILED : progress;
}

void rp_after_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    /* A collision within the step may have removed or added particles. */
    const bool sound = rp_identify_particles(run);
    if (!sound) rp_reveal_adopted(run), plugin->was_unwatched = false;
    if (run->in_step) report(plugin, sound ? finish_step(plugin) : RP_FAILED);
    if (sound) rp_remember_particles(run);
    run->in_step = false;
}

static bool is_behind(const struct rp_run *run) {
    return rp_swarm_is_behind(&run->adopted) || rp_swarm_is_behind(&run->swarm) || run->unpublished;
}

/* Brings the pebbles to sim->t, so that particles and masses are right before anyone reads them.
 * After Ctrl-C or an error, what one slice of time leaves undone waits for the next look. */
void rp_after_integration(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const bool stopped = plugin->sim->status == REB_STATUS_SIGINT || plugin->sim->status == REB_STATUS_GENERIC_ERROR;
    rp_reveal_adopted(run);
    if (is_behind(run)) {
        const bool sound = rp_check_simulation(plugin);
        enum rp_progress progress = sound ? update_adopted(plugin) : RP_FAILED;
        if (progress == RP_DONE && !stopped) progress = rp_fly(run, &run->swarm);
        if (sound) rp_remember_particles(run);
        if (!stopped) report(plugin, progress);
    }
    run->in_integrate = false;
}

/* From Python, which calls again while this returns RP_UNFINISHED and so sees Ctrl-C itself. */
enum rp_progress rp_catch_up(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    if (run->in_step && plugin->step_is_taken) rp_after_step(plugin); /* from a hook that runs before ours */
    if (run->in_step) {
        rp_fail(run, "pebbles cannot be used from inside a step; use sim.heartbeat, which runs between steps");
        return RP_FAILED;
    }
    rp_reveal_adopted(run);
    if (!rp_check_simulation(plugin)) return RP_FAILED;
    const bool behind = is_behind(run);
    enum rp_progress progress = rp_fly_for_a_slice(run, &run->swarm);
    if (progress == RP_DONE) progress = rp_fly_for_a_slice(run, &run->adopted);
    rp_publish(run);
    if (behind) rp_remember_particles(run);
    return progress == RP_DONE && !rp_is_paused(run) && !rp_import_edits(run) ? RP_FAILED : progress;
}

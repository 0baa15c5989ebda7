#include "planets.h"

#include "history.h"
#include "kicks.h"
#include "planet_view.h"
#include "sampling.h"
#include "state/bodies.h"
#include "state/errors.h"

/* Enough for a mass to change by any factor that a double can hold. */
#define MOST_SAMPLES_IN_A_STEP 100000
/* A body has been worn away once one step leaves this fraction of it. */
#define LAST_TRACE 1e-9

bool rp_changes_planets(const struct rp_run *run) {
    if (run->effects.count)
        RP_EACH(struct rp_body, body, run->bodies)
            if (rp_is_affected(body)) return true;
    return false;
}

static bool is_idle(const struct rp_run *run) { return !run->effects.count && run->numbers.supply.reservoir == 0; }

bool rp_prepare_effects(struct rp_run *run, double step) {
    if (is_idle(run) || (run->numbers.rates_are_fresh && run->numbers.effects_time == rp_time(run))) return true;
    run->numbers.rates_are_fresh = false;
    return rp_restart_sampling(run, step);
}

/* An adaptive step may turn out shorter than proposed; the second kick makes up the total. */
bool rp_start_damping(struct rp_run *run, double step) {
    const double last = run->numbers.last_step;
    run->time_kicked = run->effects.count ? (step < last ? step : last) / 2 : 0;
    return run->time_kicked == 0 || rp_kick(run, run->time_kicked);
}

static double supply_between(struct rp_run *run, double from, double to) {
    struct rp_numbers *numbers = &run->numbers;
    const struct rp_supply *supply = &numbers->supply;
    if (supply->reservoir == 0 || from >= rp_disk_dispersal_time(&run->disk)) return 0;
    const double left = supply->reservoir + numbers->supplied_before - numbers->supplied[0] - numbers->supplied[1];
    double mass = rp_supply_is_uniform(supply)
                      ? rp_supplied_between(supply, run->supply_table.data, &run->disk, numbers->flow.star_gm, from, to)
                      : numbers->flow.flux * (to - from);
    if (mass > left) mass = left > 0 ? left : 0;
    return mass;
}

static void grow(struct rp_run *run, double from, double to) {
    struct rp_numbers *numbers = &run->numbers;
    struct rp_particle *particles = rp_particles(run);
    const double supplied = supply_between(run, from, to), duration = to - from;
    double accreted = 0, ice = 0, gas = 0;
    RP_EACH(struct rp_body, body, run->bodies) {
        const struct rp_rates *rates = &body->rates;
        if (!rp_is_affected(body) || (rates->pebbles == 0 && rates->solids == 0 && rates->gas == 0)) continue;
        struct rp_particle *particle = particles + body->index;
        double pebbles = rates->pebbles * supplied, solids = rates->solids * duration;
        if (pebbles > supplied - accreted) pebbles = supplied - accreted;
        if (pebbles > 0 && particle->m + pebbles >= body->isolation_mass) {
            pebbles = fmax(0, body->isolation_mass - particle->m);
            body->regime |= RP_ISOLATED;
            rp_note_isolation(body, to);
            numbers->schedules[RP_BUILT_IN] = (struct rp_schedule){.due = to};
        }
        body->ice += body->ice_fraction * pebbles;
        body->envelope += rates->gas * duration;
        if (solids < 0) {
            solids = fmax(solids, -particle->m);
            rp_shed(body, particle->m + pebbles + rates->gas * duration, -solids);
        }
        rp_add_mass(body, particle, pebbles + solids + rates->gas * duration);
        accreted += pebbles;
        ice += body->ice_fraction * pebbles;
        gas += rates->gas * duration;
    }
    /* What no body takes of a ring stays in it. */
    const double gone = numbers->supply.kind == RP_RING_SUPPLY ? accreted : supplied;
    const double left = gone - accreted, blocked = numbers->flow.blocked * left;
    rp_accumulate(numbers->supplied, gone);
    rp_accumulate(numbers->accreted, accreted);
    rp_accumulate(numbers->blocked, blocked);
    rp_accumulate(numbers->passed, left - blocked);
    rp_accumulate(numbers->evaporated, numbers->flow.evaporated * left);
    rp_accumulate(numbers->ice, ice);
    rp_accumulate(numbers->gas, gas);
}

/* A custom law can run away, or take more than there is, in a finite time. */
static bool check_masses(struct rp_run *run, double time, double duration, int samples) {
    RP_EACH(struct rp_body, body, run->bodies) {
        const double rate = body->rates.solids;
        if (!rp_is_affected(body) || rate == 0) continue;
        const double mass = rp_particles(run)[body->index].m;
        const char *trouble = rate > 0 && mass > rp_particles(run)->m ? "has made it heavier than the star"
                              : mass < -LAST_TRACE * rate * duration  ? "has taken all of its mass"
                              : samples > MOST_SAMPLES_IN_A_STEP      ? "changes too fast to follow"
                                                                      : NULL;
        if (trouble)
            return rp_fail(run, "the mass_rate of %s %s at t = %g", rp_label_of(run, (size_t)body->index).text, trouble,
                           time);
    }
    return samples <= MOST_SAMPLES_IN_A_STEP || rp_fail(run, "the bodies grow too fast to follow at t = %g", time);
}

/* The rest of a step that has failed goes by without growth, if the rates were what failed. */
static void stop_custom_growth(struct rp_run *run) {
    RP_EACH(struct rp_body, body, run->bodies) body->rates.solids = 0;
}

bool rp_evolve_planets(struct rp_run *run, double duration) {
    if (is_idle(run)) return true;
    struct rp_numbers *numbers = &run->numbers;
    const struct rp_schedule *schedules = numbers->schedules;
    const double end = rp_time(run), step = duration > numbers->last_step ? duration : numbers->last_step;
    /* A collision within the step has changed the bodies. */
    bool sound = numbers->rates_are_fresh || rp_restart_sampling(run, step);
    sound &= rp_kick(run, duration - run->time_kicked);
    int samples = 0;
    for (double time = run->step_start; time < end;) {
        double until = end;
        for (int which = 0; which < RP_SCHEDULES && sound; which++)
            if (schedules[which].due < until) until = schedules[which].due;
        if (until > time) grow(run, time, until), time = until;
        for (int which = 0; which < RP_SCHEDULES && sound; which++) {
            if (schedules[which].due > time) continue;
            sound = check_masses(run, time, duration, ++samples) && rp_sample_rates(run, which, time, step);
            if (!sound) stop_custom_growth(run);
        }
    }
    numbers->effects_time = end;
    numbers->rates_are_fresh = sound;
    return (numbers->history_interval == 0 || rp_write_history(run)) && sound;
}

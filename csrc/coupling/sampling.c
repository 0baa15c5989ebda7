#include "sampling.h"

#include <string.h>

#include "centres.h"
#include "oversights.h"
#include "planet_view.h"
#include "state/bodies.h"
#include "state/errors.h"

/* The most that a mass changes between two samples, as a fraction of itself. */
#define MASS_STRIDE 0.01
/* The squared error in one e-folding that the rates' scatter may cause. For a smooth rate, it gives the same stride. */
#define VARIANCE 1e-6
/* The longest interval, in radians of the quickest orbit. Python is dear, so a custom effect's is longer, and
 * grows with the time that it has run, up to a limit. */
#define BUILT_IN_RADIANS 10
#define CUSTOM_RADIANS 20
#define CUSTOM_PATIENCE 2e-3
#define MOST_CUSTOM_RADIANS 300
/* Intervals vary by the golden sequence, so that samples fall on all phases of every orbit. */
#define GOLDEN 0.6180339887498949
/* REBOUND keeps ten messages. */
#define MOST_WARNINGS 3

#define N_RATES (sizeof(struct rp_rates) / sizeof(double))

static struct rp_body *body_of(const struct rp_run *run, const struct rp_planet *planet) {
    return (struct rp_body *)run->bodies.data + planet->id;
}

/* Leaves in run->planets the sum of each body's custom rates. */
static bool view_custom_rates(struct rp_run *run, double time) {
    if (!rp_view_planets(run)) return false;
    const struct rp_model model = rp_model_of(run, time);
    run->questions.count = 0;
    RP_EACH(struct rp_planet, planet, run->planets) {
        rp_find_gas(&model, planet);
        for (size_t i = 0; i < planet->n_effects && planet->orbit.a > 0; i++) {
            if (!rp_is_custom(planet->effects + i)) continue;
            struct rp_question *question = rp_array_extend(&run->questions, 1);
            if (!question) return rp_fail_for_memory(run);
            const int64_t row = planet - (struct rp_planet *)run->planets.data;
            *question = rp_question_about(planet, planet->effects + i, time, body_of(run, planet)->serial, row);
        }
    }
    if (run->questions.count == 0) return true;

    const bool in_step = run->in_step;
    const size_t n_particles = rp_count(run);
    run->in_step = true;
    const bool answered = run->ask_python && run->ask_python(run->questions.count, run->questions.data);
    run->in_step = in_step;
    if (!answered) return rp_fail(run, "the function of a Custom effect failed");
    if (rp_count(run) != n_particles)
        return rp_fail(run, "a Custom effect's function must not add or remove particles");
    RP_EACH(struct rp_question, question, run->questions)
        rp_add_answer(question, &((struct rp_planet *)run->planets.data)[question->row].rates);
    return true;
}

static double mass_rate(const struct rp_rates *rates, double flux) {
    return rates->pebbles * flux + rates->solids + rates->gas;
}

/* The variance that the change between two samples stands for, in a unit of time. */
static double scatter_of(double rate, double before) {
    return rate != before ? (rate - before) * (rate - before) / (fabs(rate) + fabs(before)) : 0;
}

static double scatter_between(const struct rp_planet *planet, const struct rp_rates *before, double flux,
                              double flux_before) {
    const struct rp_damping *now = &planet->rates.damping, *was = &before->damping;
    const double growth = scatter_of(mass_rate(&planet->rates, flux), mass_rate(before, flux_before));
    /* An error in the damping of a small eccentricity is small too. */
    const double weight =
        fmin(1, fmax(0.01, 100 * (planet->orbit.e * planet->orbit.e + planet->orbit.inc * planet->orbit.inc)));
    return (planet->mass > 0 ? growth / planet->mass : 0) + scatter_of(2 * now->momentum, 2 * was->momentum) +
           weight * (scatter_of(now->e + now->friction, was->e + was->friction) + scatter_of(now->inc, was->inc));
}

static bool has_custom_effect(const struct rp_planet *planet) {
    for (size_t i = 0; i < planet->n_effects; i++)
        if (rp_is_custom(planet->effects + i)) return true;
    return false;
}

/* Sets the time of the next sample. */
static void plan(struct rp_run *run, int which, double flux, double time, double step) {
    struct rp_schedule *schedule = run->numbers.schedules + which;
    double growth = 0, waiting = 0, scatter = 0, radian2 = INFINITY;
    RP_EACH(struct rp_planet, planet, run->planets) {
        if (which == RP_CUSTOM && !has_custom_effect(planet)) continue;
        const struct rp_body *body = body_of(run, planet);
        const double a = planet->orbit.a;
        if (planet->mass > 0) growth = fmax(growth, fabs(mass_rate(&planet->rates, flux)) / planet->mass);
        if (planet->regime & RP_STARVED && planet->efficiency > 0)
            waiting = fmax(waiting, planet->efficiency * flux / planet->mass);
        if (a > 0) radian2 = fmin(radian2, a * a * a / (run->numbers.G * planet->star_mass));
        if (schedule->samples && (which == RP_CUSTOM || planet->regime == body->regime))
            scatter = fmax(scatter, scatter_between(planet, body->sampled + which, flux, schedule->flux));
    }
    /* With no body in orbit, only look for one that has come back. */
    const double radian = radian2 < INFINITY ? sqrt(radian2) : 2 * step;
    const double patience = fmin(MOST_CUSTOM_RADIANS * radian, CUSTOM_PATIENCE * (time - schedule->began));
    const double longest = which == RP_CUSTOM ? fmax(CUSTOM_RADIANS * radian, patience) : BUILT_IN_RADIANS * radian;
    /* Pebbles may start to arrive at any moment. */
    double interval = fmin(fmin(longest, 2 * schedule->interval), 0.2 * MASS_STRIDE / waiting);
    /* From earlier samples only: an interval that depended on its own sample would bias the mean. */
    if (schedule->scatter * interval > VARIANCE)
        interval = fmin(interval, schedule->interval * cbrt(VARIANCE / (schedule->scatter * schedule->interval)));
    schedule->scatter += 0.5 * (scatter - schedule->scatter);
    schedule->interval = fmin(fmax(interval, step), (schedule->samples ? 1 : 0.1) * MASS_STRIDE / growth);

    const double jitter = 0.75 + 0.5 * fmod(GOLDEN * (double)schedule->samples, 1);
    const double dispersal = rp_disk_dispersal_time(&run->disk);
    schedule->due = fmax(time + jitter * schedule->interval, nextafter(time, INFINITY));
    if (time < dispersal && schedule->due > dispersal) schedule->due = dispersal;
}

/* A rate that jumps is not carried on past zero, or far beyond its sample. */
static double carried_on(double rate, double before, double reach) {
    const double change = reach * (rate - before), most = 0.75 * fabs(rate);
    return rate + (change > most ? most : change < -most ? -most : change);
}

static void take_sample(struct rp_body *body, int which, const struct rp_rates *sample, double reach) {
    double rates[N_RATES], before[N_RATES], other[N_RATES];
    memcpy(rates, sample, sizeof rates);
    memcpy(before, body->sampled + which, sizeof rates);
    memcpy(other, body->applied + !which, sizeof rates);
    for (size_t k = 0; k < N_RATES; k++) other[k] += rates[k] = carried_on(rates[k], before[k], reach);
    body->sampled[which] = *sample;
    memcpy(body->applied + which, rates, sizeof rates);
    memcpy(&body->rates, other, sizeof rates);
}

static void warn_of_doubts(struct rp_run *run, struct rp_body *body, const struct rp_planet *planet, int *warnings) {
    const uint64_t fresh = planet->doubts & ~body->doubts;
    body->doubts |= fresh;
    for (int bit = 0; bit < 64 && fresh >> bit; bit++)
        if (fresh >> bit & 1 && (*warnings)++ < MOST_WARNINGS)
            rp_warn(run, "%s %s", rp_label_of(run, (size_t)body->index).text, rp_doubt_text(bit));
    if (!(planet->regime & RP_OUT_OF_DISK) || run->numbers.warned_off_table) return;
    run->numbers.warned_off_table = true;
    rp_warn(run, "%s is outside the radii of the disk's table, where it neither migrates nor grows",
            rp_label_of(run, (size_t)body->index).text);
}

static void note_state(struct rp_run *run, const struct rp_planet *planet, double time) {
    struct rp_body *body = body_of(run, planet);
    body->regime = planet->regime;
    body->orbit = planet->orbit;
    body->ice_fraction = planet->ice_fraction;
    body->isolation_mass = planet->isolation_mass;
    body->feels_drag = rp_feels_drag(planet);
    if (planet->regime & RP_ISOLATED) rp_note_isolation(body, time);
    rp_reshape(run, body);
}

/* Saves the kicks a search for inner bodies, where none could count. */
static double least_ratio_for_kicks(const struct rp_run *run) {
    int heavy = 0;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (rp_is_affected(body) && body->feels_drag) return RP_COUNTS_FOR_ORBITS;
        heavy += body->index >= 0 && body->mass > RP_COUNTS_FOR_DAMPING * rp_particles(run)->m;
    }
    return heavy && run->numbers.interior_frame && run->bodies.count > 1 ? RP_COUNTS_FOR_DAMPING : 0;
}

static bool check_finite(struct rp_run *run, double flux, double time) {
    RP_EACH(struct rp_planet, planet, run->planets) {
        const struct rp_damping *rates = &planet->rates.damping;
        if (!isfinite(mass_rate(&planet->rates, flux) + rates->momentum + rates->e + rates->inc + rates->friction))
            return rp_fail(run, "the effects on %s are not finite at t = %g",
                           rp_label_of(run, (size_t)body_of(run, planet)->index).text, time);
    }
    return true;
}

bool rp_sample_rates(struct rp_run *run, int which, double time, double step) {
    struct rp_numbers *numbers = &run->numbers;
    struct rp_schedule *schedule = numbers->schedules + which;
    struct rp_flow_in flow = {0};
    if (!(which == RP_CUSTOM ? view_custom_rates(run, time) : rp_view_rates(run, time, &flow))) return false;
    if (!check_finite(run, flow.flux, time)) return false;
    plan(run, which, flow.flux, time, step);

    const bool continues = schedule->samples && time > schedule->time;
    double reach = continues ? fmin(2, (schedule->due - time) / (2 * (time - schedule->time))) : 0;
    /* One body's isolation changes the rates of all those inside it. */
    RP_EACH(struct rp_planet, planet, run->planets)
        if (which == RP_BUILT_IN && (planet->regime ^ body_of(run, planet)->regime) & RP_ISOLATED) reach = 0;
    int warnings = 0;
    bool in_use = false;
    RP_EACH(struct rp_planet, planet, run->planets) {
        struct rp_body *body = body_of(run, planet);
        take_sample(body, which, &planet->rates, which == RP_CUSTOM || planet->regime == body->regime ? reach : 0);
        in_use |= has_custom_effect(planet);
        if (which == RP_CUSTOM) continue;
        warn_of_doubts(run, body, planet, &warnings);
        note_state(run, planet, time);
    }
    if (warnings > MOST_WARNINGS)
        rp_warn(run, "%d more warnings of bodies that have left a formula's range at t = %g are not shown",
                warnings - MOST_WARNINGS, time);
    if (which == RP_BUILT_IN) {
        rp_warn_of_oversights(run);
        numbers->flow = flow;
        numbers->flow.flux = carried_on(flow.flux, schedule->flux, reach);
        numbers->least_inner_ratio = least_ratio_for_kicks(run);
    }
    if (which == RP_CUSTOM && !in_use) schedule->due = INFINITY;
    numbers->longest_step = numbers->gentle_step = 0;
    schedule->flux = flow.flux;
    schedule->time = time;
    schedule->samples++;
    return true;
}

bool rp_restart_sampling(struct rp_run *run, double step) {
    const double now = rp_time(run);
    for (int which = 0; which < RP_SCHEDULES; which++) {
        run->numbers.schedules[which] = (struct rp_schedule){.began = now};
        if (!rp_sample_rates(run, which, now, step)) return false;
    }
    run->numbers.effects_time = now;
    run->numbers.rates_are_fresh = true;
    return true;
}

#include "ias15_pebbles.h"

#include <math.h>

#include "pebbles/encounter.h"
#include "physics/turbulence.h"
#include "present.h"
#include "state/bodies.h"
#include "state/errors.h"
#include "state/events.h"

/* IAS15 picks its step from the smoothness of the force, so it would outrun the stopping time,
 * where its iteration diverges, and could step across a light body. */
#define STOPPING_TIMES 0.5
#define APPROACH 0.5

/* At the start of the step: each pebble and its centre, about the star; then the bodies. */
struct start {
    struct rp_state state, centre;
    size_t index;
};

void rp_add_drag(struct rp_run *run, struct rp_particle *particles) {
    if (!run->in_step || run->carried_before.count == 0) return;
    rp_update_present(run, particles);
    const struct start *start = run->carried_before.data;
    RP_EACH(struct rp_pebble, pebble, run->carried) {
        struct rp_particle *particle = particles + start++->index;
        const struct rp_state about_star = rp_relative_to(particles, particle);
        const struct rp_centre centre = rp_centre_of(&run->present, about_star.x);
        const struct rp_state state = rp_difference(&about_star, &centre.state);
        double drag[3];
        rp_drag_acceleration(&centre.setting, pebble, &state, drag);
        particle->ax += drag[0];
        particle->ay += drag[1];
        particle->az += drag[2];
    }
}

static bool catches(const struct rp_run *run, const struct rp_body *body) {
    return body->index >= 0 && rp_particles(run)[body->index].m > 0;
}

static double radius_of(const struct rp_run *run, const struct rp_body *body, const struct rp_state *state) {
    return fmax(rp_particles(run)[body->index].r, RP_SMALLEST_RADIUS * sqrt(rp_dot(state->x, state->x)));
}

bool rp_prepare_carried(struct rp_run *run, double *longest_step) {
    run->carried_before.count = 0;
    if (run->carried.count == 0) return true;
    if (!rp_find_present(run)) return false;
    struct start *start =
        rp_array_extend(&run->carried_before, (run->carried.count + run->bodies.count) * sizeof *start);
    if (!start) return rp_fail_for_memory(run);
    struct start *bodies = start + run->carried.count;
    const struct rp_body *first_body = run->bodies.data;
    RP_EACH(struct rp_body, body, run->bodies)
        if (catches(run, body)) bodies[body - first_body].state = rp_about_star(run, (size_t)body->index);

    RP_EACH(struct rp_pebble, pebble, run->carried) {
        start->index = rp_index_of_slot(run, pebble->host);
        start->state = rp_about_star(run, start->index);
        const struct rp_centre centre = rp_centre_of(&run->present, start->state.x);
        const struct rp_state state = rp_difference(&start->state, &centre.state);
        start->centre = centre.state;
        if (rp_has_gusts(&run->disk) && pebble->gust_end <= 0) {
            next_gusts(&run->disk, true, &pebble->gust, pebble->planar_gusts, &pebble->random);
            pebble->gust_end += RP_GUST_LENGTH * sqrt(pow(hypot(state.x[0], state.x[1]), 3) / centre.setting.gm);
        }
        double drag[3];
        const double stopping_time = rp_drag_acceleration(&centre.setting, pebble, &state, drag);
        if (!isfinite(drag[0] + drag[1] + drag[2]))
            return rp_fail(run, "adopted particle %zu is on the star's axis, or its state is not finite", start->index);
        *longest_step = fmin(*longest_step, STOPPING_TIMES * stopping_time);
        RP_EACH(struct rp_body, body, run->bodies) {
            if (!catches(run, body)) continue;
            const struct rp_state *planet = &bodies[body - first_body].state,
                                  gap = rp_difference(&start->state, planet);
            const double distance = fmax(sqrt(rp_dot(gap.x, gap.x)), radius_of(run, body, planet));
            *longest_step = fmin(*longest_step, APPROACH * distance / sqrt(rp_dot(gap.v, gap.v)));
        }
        start++;
    }
    return true;
}

/* A hit needs the pebble close to the surface or deep in the Hill sphere. */
static bool is_near(const struct rp_step *path, const struct rp_step *body_path, double hill3, double radius) {
    const struct rp_state gap = rp_difference(&path->after, &body_path->after);
    const double distance = sqrt(rp_dot(gap.x, gap.x));
    return distance < 3 * radius || 8 * distance * distance * distance < hill3;
}

static double find_fate(struct rp_run *run, struct rp_pebble *pebble, const struct start *start,
                        const struct start *bodies, size_t n_bodies, double duration) {
    const struct rp_state end = rp_about_star(run, start->index);
    const struct rp_centre centre = rp_centre_of(&run->present, end.x);
    const struct rp_setting setting = centre.setting;
    const struct rp_step path = {rp_difference(&start->state, &start->centre), rp_difference(&end, &centre.state)};
    double inner, outer, before[2], after[2];
    rp_edges(run, &inner, &outer);
    rp_radial_motion(&path.before, before);
    rp_radial_motion(&path.after, after);
    int fate;
    double first = rp_meet_edge(before, after, duration, inner, outer, &fate);
    pebble->impact = (struct rp_impact){0};
    for (size_t b = 0; b < n_bodies; b++) {
        const struct rp_body *body = (struct rp_body *)run->bodies.data + b;
        if (!catches(run, body)) continue;
        const struct rp_state body_end = rp_about_star(run, (size_t)body->index);
        const struct rp_step body_path = {rp_difference(&bodies[b].state, &start->centre),
                                          rp_difference(&body_end, &centre.state)};
        const double gm = run->numbers.G * rp_particles(run)[body->index].m;
        const double radius = radius_of(run, body, &body_end);
        if (!is_near(&path, &body_path, gm / (3 * setting.gm) * after[0] * after[0] * after[0], radius)) continue;
        struct rp_impact impact;
        const double fraction = rp_meet_body(&setting, pebble, &path, &body_path, duration, gm, radius, &impact);
        if (fraction < first) {
            first = fraction;
            fate = RP_ACCRETED;
            pebble->body = (int32_t)body->serial;
            pebble->impact = impact;
        }
    }
    if (first <= 1) pebble->fate = (int16_t)fate;
    return first;
}

bool rp_examine_carried(struct rp_run *run, double duration) {
    const size_t n = run->carried.count;
    if (n == 0) return true;
    if (!rp_find_present(run)) return false;
    if (!rp_reserve_events(run, n)) return false;
    const struct start *starts = run->carried_before.data;
    const size_t n_bodies = run->carried_before.count / sizeof *starts - n;
    struct rp_pebble *pebbles = run->carried.data;
    size_t kept = 0;
    for (size_t i = 0; i < n; i++) {
        const double fraction = find_fate(run, pebbles + i, starts + i, starts + n, n_bodies, duration);
        pebbles[i].gust_end = rp_has_gusts(&run->disk) ? pebbles[i].gust_end - duration : 0;
        if (pebbles[i].fate == RP_ALIVE) pebbles[kept++] = pebbles[i];
        else rp_log_event(run, pebbles + i, run->step_start + fraction * duration);
    }
    run->carried.count = kept;
    run->unpublished |= kept < n;
    return true;
}

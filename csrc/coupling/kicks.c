#include "kicks.h"

#include "centres.h"
#include "planet_view.h"
#include "state/errors.h"

/* The longest step, in damping times: the one that we set, and the one that we refuse. */
#define ADAPTIVE_STEP 0.02
#define FIXED_STEP 0.5
/* Between even steps, the two half kicks are one. Where it falls then only shifts the output, by this much at most. */
#define GENTLE_STEP 2e-4
/* With fewer than five kicks an orbit, they no longer average over it. */
#define FIXED_STEP_RADIANS 1.3
/* Uneven steps must be shorter. IAS15's are already. */
#define ADAPTIVE_STEP_RADIANS 0.2
#define SHORTEST_DAMPING_RADIANS 3e-7

static double drag_rate(struct rp_run *run, const struct rp_body *body, const struct rp_centred *centred,
                        double slip[3]) {
    const struct rp_model model = rp_model_of(run, rp_time(run));
    const struct rp_planet planet = rp_planet_of(run, body);
    return rp_drag_rate(&model, &planet, &centred->state, model.G * centred->pulling_mass, slip);
}

static __attribute__((noinline)) void add_rarer_kicks(struct rp_run *run, const struct rp_body *body,
                                                      const struct rp_centred *centred, double duration,
                                                      double kick[3]) {
    const struct rp_damping *rates = &body->rates.damping;
    if (rates->friction != 0) {
        const double gm = run->numbers.G * (centred->pulling_mass + rp_particles(run)[body->index].m);
        rp_add_friction_kick(&centred->state, rates, gm, duration, kick);
    }
    if (!body->feels_drag) return;
    double slip[3];
    const double decay = rp_decay(drag_rate(run, body, centred, slip) * duration);
    for (int k = 0; k < 3; k++) kick[k] += decay * slip[k];
}

static bool list_inner_bodies(struct rp_run *run) {
    run->inner_bodies.count = 0;
    return run->numbers.least_inner_ratio == 0 || rp_list_inner_bodies(run, run->numbers.least_inner_ratio);
}

bool rp_kick(struct rp_run *run, double duration) {
    if (!list_inner_bodies(run)) return false;
    struct rp_particle *particles = rp_particles(run);
    const struct rp_particle star = particles[0];
    RP_EACH(struct rp_body, body, run->bodies) {
        if (!rp_is_affected(body)) continue;
        struct rp_particle *particle = particles + body->index;
        const struct rp_centred centred = run->inner_bodies.count
                                              ? rp_about_centre(run, (size_t)body->index)
                                              : (struct rp_centred){rp_relative_to(&star, particle), star.m, star.m};
        double kick[3];
        rp_damping_kick(&centred.state, &body->rates.damping, duration, kick);
        if (body->feels_drag || body->rates.damping.friction != 0) {
            const struct rp_centred copy = centred;
            double more[3] = {0, 0, 0};
            add_rarer_kicks(run, body, &copy, duration, more);
            for (int k = 0; k < 3; k++) kick[k] += more[k];
        }
        particle->vx += kick[0];
        particle->vy += kick[1];
        particle->vz += kick[2];
    }
    return true;
}

static double damping_rate(const struct rp_body *body) {
    const struct rp_damping *rates = &body->rates.damping;
    const double e = fabs(rates->e) + rates->friction, inc = fabs(rates->inc);
    return fabs(rates->momentum) + (e > inc ? e : inc);
}

static double fastest_rate(struct rp_run *run, const struct rp_body *body) {
    if (!body->feels_drag) return damping_rate(body);
    double slip[3];
    const struct rp_centred centred = rp_about_centre(run, (size_t)body->index);
    return damping_rate(body) + drag_rate(run, body, &centred, slip);
}

static double radian_at(const struct rp_run *run, double distance) {
    return distance * sqrt(distance / rp_star_gm(run));
}

bool rp_check_fixed_step(struct rp_run *run, double step) {
    if (step <= run->numbers.longest_step) return true;
    if (!list_inner_bodies(run)) return false;
    double longest = INFINITY, fastest = 0;
    RP_EACH(struct rp_body, body, run->bodies) {
        const double rate = rp_is_affected(body) && body->orbit.a > 0 ? fastest_rate(run, body) : 0;
        if (rate == 0) continue;
        const double radian = radian_at(run, body->orbit.a), now = rp_time(run);
        const size_t index = (size_t)body->index;
        if (step * rate > FIXED_STEP)
            return rp_fail(run,
                           "sim.dt = %g is too long for migration or damping of %s at t = %g: it must be under "
                           "half its damping time, which is %g",
                           step, rp_label_of(run, index).text, now, 1 / rate);
        const bool coarse = step > FIXED_STEP_RADIANS * radian;
        if (coarse && damping_rate(body) > 0)
            return rp_fail(run,
                           "sim.dt = %g is too long for migration or damping of %s at t = %g: it must be under a "
                           "fifth of its period, which is %g at a = %g",
                           step, rp_label_of(run, index).text, now, 2 * M_PI * radian, body->orbit.a);
        /* One stray among thousands of planetesimals must not end the run. */
        if (coarse && !run->numbers.warned_of_coarse_drag++)
            rp_warn(run, "sim.dt = %g is over a fifth of the period of %s at t = %g, so its gas drag is not accurate",
                    step, rp_label_of(run, index).text, now);
        longest = fmin(longest, coarse ? step : FIXED_STEP_RADIANS * radian);
        fastest = fmax(fastest, rate);
    }
    run->numbers.longest_step = fmin(longest, FIXED_STEP / fastest);
    run->numbers.gentle_step = fmin(longest, GENTLE_STEP / fastest);
    return true;
}

double rp_longest_adaptive_step(struct rp_run *run) {
    double fastest = 0, closest2 = INFINITY;
    size_t quickest = 0;
    if (!list_inner_bodies(run)) run->inner_bodies.count = 0;
    RP_EACH(struct rp_body, body, run->bodies) {
        const double rate = rp_is_affected(body) ? fastest_rate(run, body) : 0;
        if (!(rate > 0)) continue;
        const struct rp_state state = rp_about_star(run, (size_t)body->index);
        const double distance2 = rp_dot(state.x, state.x);
        if (rate > fastest) fastest = rate, quickest = (size_t)body->index;
        if (distance2 < closest2) closest2 = distance2;
    }
    if (fastest == 0) return INFINITY;
    const double radian = radian_at(run, sqrt(closest2));
    if (fastest * radian * SHORTEST_DAMPING_RADIANS < 1)
        return fmin(ADAPTIVE_STEP / fastest, ADAPTIVE_STEP_RADIANS * radian);
    rp_fail(run, "damping or drag stops %s within %g at t = %g, which would take a billion steps an orbit",
            rp_label_of(run, quickest).text, 1 / fastest, rp_time(run));
    return 0;
}

#include "planets.h"

#include <math.h>

#include "physics/growth.h"
#include "rebound_pebbles.h"
#include "state/bodies.h"
#include "state/errors.h"

/* The longest step, in damping times: the one that we set, and the one that we refuse. */
#define ADAPTIVE_STEP 0.02
#define FIXED_STEP 0.5
/* With fewer than five kicks an orbit, they no longer average over it. */
#define FIXED_STEP_RADIANS 1.3
/* Uneven steps must be shorter. IAS15's are already. */
#define ADAPTIVE_STEP_RADIANS 0.2

static bool is_damped(const struct rp_body *body) {
    const struct rp_rates *fixed = &body->migration.fixed;
    return body->index >= 0 && (body->migration.damps || fixed->momentum + fixed->e + fixed->inc > 0);
}

static bool is_growing(const struct rp_body *body) { return body->index >= 0 && body->growth.grows; }

bool rp_changes_planets(const struct rp_run *run) {
    RP_EACH(struct rp_body, body, run->bodies)
        if (is_damped(body) || is_growing(body)) return true;
    return false;
}

static void warn_once(struct rp_run *run, int64_t *warned, const char *message) {
    if (!*warned) run->warn(run, message);
    *warned = true;
}

/* Updates the body's orbit and rates. Returns false if it is ejected or outside the disk. */
static bool take_bearings(struct rp_run *run, struct rp_body *body, struct rp_gas *gas) {
    const double star = rp_particles(run)[0].m, mass = rp_particles(run)[body->index].m;
    const struct rp_state state = rp_about_star(run, (size_t)body->index);
    const struct rp_migration *migration = &body->migration;
    body->orbit = rp_orbit_of(&state, run->numbers.G * (star + mass));
    body->rates = body->orbit.a > 0 ? migration->fixed : (struct rp_rates){0};
    if (!(body->orbit.a > 0) || !(migration->damps || body->growth.grows)) return false;
    if (run->disk.n_radii && !rp_disk_covers(&run->disk, body->orbit.a)) {
        warn_once(run, &run->numbers.warned_off_table,
                  "A planet is outside the radii of the disk's table, where it neither migrates nor grows.");
        return false;
    }
    *gas = rp_gas_at(&run->disk, body->orbit.a, rp_time(run), migration->damps);
    if (migration->damps) {
        const struct rp_rates rates = rp_type_one_rates(&body->orbit, gas, run->numbers.G, star, mass);
        if (migration->migrates)
            body->rates.momentum +=
                rates.momentum * rp_edge_taper(body->orbit.a, migration->edge, migration->edge_width);
        body->rates.e += rates.e;
        body->rates.inc += rates.inc;
    }
    return true;
}

static double distance_from_star(const struct rp_run *run, const struct rp_body *body) {
    const struct rp_state state = rp_about_star(run, (size_t)body->index);
    return sqrt(rp_dot(state.x, state.x));
}

double rp_longest_damping_step(struct rp_run *run, bool adaptive, bool starting) {
    double fastest = 0, closest = INFINITY;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (!is_damped(body)) continue;
        /* Afresh when integration starts, since the user may have changed anything. */
        struct rp_gas gas;
        if (body->orbit.a == 0 || starting) take_bearings(run, body, &gas);
        const double rate =
            fabs(body->rates.momentum) + (body->rates.e > body->rates.inc ? body->rates.e : body->rates.inc);
        if (rate > fastest) fastest = rate;
        if (!(rate > 0)) continue;
        const double distance = adaptive ? distance_from_star(run, body) : body->orbit.a;
        if (distance < closest) closest = distance;
    }
    if (fastest == 0) return INFINITY;
    const double damping = (adaptive ? ADAPTIVE_STEP : FIXED_STEP) / fastest;
    const double orbital =
        (adaptive ? ADAPTIVE_STEP_RADIANS : FIXED_STEP_RADIANS) * closest * sqrt(closest / rp_star_gm(run));
    return damping < orbital ? damping : orbital;
}

static inline void kick(struct rp_run *run, const struct rp_body *body, double duration) {
    struct rp_particle *particle = rp_particles(run) + body->index;
    const struct rp_state state = rp_about_star(run, (size_t)body->index);
    double change[3];
    rp_damping_kick(&state, &body->rates, duration, change);
    particle->vx += change[0];
    particle->vy += change[1];
    particle->vz += change[2];
}

/* An adaptive step may turn out shorter than proposed; the second kick makes up the total. */
void rp_start_damping(struct rp_run *run, double step) {
    const double last = run->numbers.last_step;
    RP_EACH(struct rp_body, body, run->bodies) {
        body->time_kicked = is_damped(body) ? (step < last ? step : last) / 2 : 0;
        if (body->time_kicked > 0) kick(run, body, body->time_kicked);
    }
}

struct grower {
    struct rp_body *body;
    struct rp_gas gas;
};

static double isolation_ratio(const struct rp_run *run, const struct grower *grower) {
    const struct rp_gas *gas = &grower->gas;
    switch (grower->body->growth.isolation) {
    case RP_OWN_ISOLATION:
        return grower->body->growth.isolation_mass / rp_particles(run)[0].m;
    case RP_LAMBRECHTS_ISOLATION:
        return rp_isolation_mass_lambrechts(gas->aspect);
    case RP_BITSCH_ISOLATION:
        return rp_isolation_mass_bitsch(gas->aspect, run->disk.alpha, gas->pressure_slope);
    default:
        return INFINITY;
    }
}

/* Returns the mass that gets past. */
static double feed(struct rp_run *run, const struct grower *grower, double arriving) {
    struct rp_body *body = grower->body;
    struct rp_particle *particle = rp_particles(run) + body->index;
    const double star = rp_particles(run)[0].m, per_star = 1 / star;
    const struct rp_embryo embryo = {
        .q = particle->m * per_star,
        .eta = grower->gas.eta,
        .stokes = body->growth.stokes,
        .e = body->orbit.e,
        .inc = body->orbit.inc,
        .radius_ratio = particle->r / body->orbit.a,
        .alpha = run->disk.alpha,
        .aspect = grower->gas.aspect,
        /* Where the gas is not sub-Keplerian, no pebble drifts past. */
        .q_isolation = grower->gas.eta > 0 ? isolation_ratio(run, grower) : 0,
        .three_dimensional = body->growth.three_dimensional,
        .vertical_only = body->growth.vertical_only,
    };
    const struct rp_accretion meal = rp_accrete(&embryo, arriving * per_star);
    const double gained = meal.gained * star,
                 blocked = meal.efficiency > 0 || meal.blocked == 0 ? meal.blocked * star : arriving;
    body->efficiency = meal.efficiency;
    rp_add_mass(body, particle, gained);
    rp_accumulate(run->numbers.accreted, gained);
    rp_accumulate(run->numbers.blocked, blocked);
    return arriving > gained + blocked ? arriving - gained - blocked : 0;
}

static bool write_history(struct rp_run *run) {
    struct rp_numbers *numbers = &run->numbers;
    const double now = rp_time(run), interval = numbers->history_interval;
    if (now < numbers->next_history - 2 * interval) numbers->next_history = now; /* sim.t was set back */
    /* The slack lets a step that ends on the cadence, but for rounding, count as on it. */
    if (interval == 0 || now < numbers->next_history - 1e-9 * interval) return true;
    numbers->next_history += interval * (1 + floor((now - numbers->next_history) / interval + 1e-9));
    RP_EACH(struct rp_body, body, run->bodies) {
        if (!is_growing(body)) continue;
        struct rp_history_row *row = rp_array_extend(&run->history, 1);
        if (!row) return rp_fail(run, "not enough memory for the history: raise history_interval");
        *row = (struct rp_history_row){now,
                                       rp_particles(run)[body->index].m,
                                       body->orbit.a,
                                       body->orbit.e,
                                       body->orbit.inc,
                                       body->efficiency,
                                       body->serial};
    }
    return true;
}

static double take_supply(struct rp_run *run, double duration) {
    struct rp_numbers *numbers = &run->numbers;
    const double now = rp_time(run), left = numbers->supply.reservoir - numbers->supplied[0] - numbers->supplied[1];
    double mass = rp_supplied_between(&numbers->supply, run->flux_knots.data, run->flux_knots.count, &run->disk,
                                      rp_star_gm(run), now - duration, now);
    if (mass > left) mass = left > 0 ? left : 0;
    rp_accumulate(numbers->supplied, mass);
    return mass;
}

bool rp_evolve_planets(struct rp_run *run, double duration) {
    if (!rp_array_reserve(&run->growers, run->bodies.count * sizeof(struct grower))) return rp_fail_for_memory(run);
    struct grower *growers = run->growers.data;
    size_t n = 0;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (!is_damped(body) && !is_growing(body)) continue;
        struct grower grower = {.body = body};
        const bool in_disk = take_bearings(run, body, &grower.gas);
        if (is_damped(body)) kick(run, body, duration - body->time_kicked);
        body->time_kicked = body->efficiency = 0;
        if (!in_disk || !body->growth.grows || !(rp_particles(run)[body->index].m > 0)) continue;
        size_t place = n++;
        for (; place > 0 && growers[place - 1].body->orbit.a < body->orbit.a; place--)
            growers[place] = growers[place - 1];
        growers[place] = grower;
    }
    if (run->numbers.supply.reservoir == 0) return true;

    double stream = take_supply(run, duration);
    for (size_t i = 0; i < n; i++) stream = feed(run, growers + i, stream);
    rp_accumulate(run->numbers.passed, stream);
    return write_history(run);
}

/* Gives newly growing bodies their efficiency, and the history its first row. */
bool rp_start_growth(struct rp_run *run) { return rp_evolve_planets(run, 0); }

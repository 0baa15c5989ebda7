#include "oversights.h"

#include "state/errors.h"

/* In masses of the star. From the first on, bodies steer one another. From the second on, a body is no planet. */
#define PLANET 1e-6
#define COMPANION 0.02
/* Over a planet's radius. The pebbles may well come from inside a giant that is further out. */
#define FARTHEST 20

static const struct rp_body *body_of(const struct rp_run *run, const struct rp_planet *planet) {
    return (const struct rp_body *)run->bodies.data + planet->id;
}

static void warn_of_inactive_planets(struct rp_run *run) {
    const struct rp_body *first = NULL;
    RP_EACH(struct rp_planet, planet, run->planets) {
        const struct rp_body *body = body_of(run, planet);
        const bool grows = planet->takes_pebbles || planet->rates.gas > 0;
        if (!grows || (size_t)body->index < *run->sim.N_active || planet->mass < PLANET * rp_particles(run)->m)
            continue;
        if (first) {
            run->numbers.warned_of_inactive_planets = true;
            rp_warn(run,
                    "%s and %s have the masses of planets, but do not feel each other, as both are past sim.N_active",
                    rp_label_of(run, (size_t)first->index).text, rp_label_of(run, (size_t)body->index).text);
            return;
        }
        first = body;
    }
}

static bool has_pebble_accretion(const struct rp_run *run, const struct rp_body *body) {
    const struct rp_attached *effects = (const struct rp_attached *)run->effects.data + body->first_effect;
    for (int64_t i = 0; i < body->n_effects; i++)
        if (rp_is_pebble_accretion(effects + i)) return true;
    return false;
}

/* Only a body that takes pebbles can block them. */
static void warn_of_open_giants(struct rp_run *run) {
    const struct rp_planet *fed = NULL;
    RP_EACH(struct rp_planet, planet, run->planets)
        if (planet->rates.pebbles > 0 && planet->isolation_mass < INFINITY && (!fed || planet->orbit.a < fed->orbit.a))
            fed = planet;
    if (!fed || run->numbers.supply.kind == RP_RING_SUPPLY) return;
    const struct rp_particle *star = rp_particles(run);
    RP_EACH(struct rp_body, body, run->bodies) {
        /* The isolation mass rises outward, hence the margin. */
        if (body->index <= 0 || body->mass < 5 * fed->isolation_mass || body->mass > COMPANION * star->m) continue;
        const struct rp_state state = rp_relative_to(star, star + body->index);
        const double ratio = sqrt(rp_dot(state.x, state.x)) / fed->orbit.a;
        if (ratio < 1 || ratio > FARTHEST || has_pebble_accretion(run, body)) continue;
        run->numbers.warned_of_open_giants = true;
        rp_warn(run, "%s would keep the pebbles from %s, but lets them pass, as it has no PebbleAccretion of its own",
                rp_label_of(run, (size_t)body->index).text, rp_label_of(run, (size_t)body_of(run, fed)->index).text);
        return;
    }
}

void rp_warn_of_oversights(struct rp_run *run) {
    /* Of type 0 they are meant to be test particles, whatever their mass. */
    if (!run->numbers.warned_of_inactive_planets && *run->sim.testparticle_type) warn_of_inactive_planets(run);
    if (!run->numbers.warned_of_open_giants) warn_of_open_giants(run);
}

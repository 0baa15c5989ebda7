/* How pebbles end: the edges, the log, and the mass and momentum handed to a planet. */
#include <math.h>

#include "engine.h"
#include "physics/growth.h"

/* Without an inner edge or a stellar radius, a pebble would take endless steps to reach the star. */
#define INNERMOST 1e-3

void rp_edges(const struct rp_engine *engine, double *inner, double *outer) {
    const struct rp_numbers *numbers = &engine->numbers;
    rp_disk_extent(&engine->disk, inner, outer);
    const double asked = numbers->inner_edge > 0 ? numbers->inner_edge : INNERMOST * numbers->innermost_launch;
    *inner = fmax(fmax(*inner, asked), engine->sim->particles[0].r);
    *outer = fmin(*outer, numbers->outer_edge);
}

bool rp_reserve_events(struct rp_engine *engine, size_t n) {
    return !engine->numbers.keep_events || rp_array_reserve(&engine->events, n) || rp_fail_for_memory(engine);
}

void rp_log_event(struct rp_engine *engine, const struct rp_pebble *pebble, double time) {
    const bool accreted = pebble->fate == RP_ACCRETED;
    if (accreted) rp_body_with_serial(engine, pebble->body)->hits++;
    rp_accumulate(accreted ? engine->numbers.caught : engine->numbers.lost, pebble->mass);
    if (engine->numbers.keep_events)
        *(struct rp_event *)rp_array_extend(&engine->events, 1) =
            (struct rp_event){pebble->id,   time,         pebble->impact.speed, pebble->impact.true_anomaly,
                              pebble->mass, pebble->body, pebble->fate};
}

void rp_add_mass(struct rp_body *body, struct reb_particle *particle, double mass) {
    double sum[2] = {particle->m, body->unrounded_mass};
    particle->r *= rp_swelling(mass / particle->m);
    rp_accumulate(sum, mass);
    body->mass = particle->m = sum[0];
    body->unrounded_mass = sum[1];
}

/* The planet has moved on since the hit, so it gets the difference that the impulse has made to
 * its Kepler orbit by now. */
void rp_hand_over(struct rp_engine *engine, const struct rp_pebble *pebble, const struct rp_span *span) {
    struct rp_body *body = rp_body_with_serial(engine, pebble->body);
    while (body->index < 0 && body->heir >= 0) body = rp_body_with_serial(engine, body->heir);
    if (body->index < 0) return;
    struct reb_particle *particle = engine->sim->particles + body->index;
    if (!(particle->m > 0)) return;

    const struct rp_track *track = span->tracks;
    while (track->serial != pebble->body) track++;
    struct rp_state unkicked = rp_track_state(track, pebble->t), kicked = unkicked;
    for (int k = 0; k < 3; k++) kicked.v[k] += pebble->mass / (particle->m + pebble->mass) * pebble->impact.arrival[k];
    const struct rp_path *path = &engine->swarm.path;
    const double since = rp_moments(path)[path->moments.count - 1].time - span->start - pebble->t;
    rp_kepler_advance(&engine->kepler, &unkicked, span->star_gm + track->gm, since);
    rp_kepler_advance(&engine->kepler, &kicked, span->star_gm + track->gm, since);
    const struct rp_state shift = rp_difference(&kicked, &unkicked);
    rp_place(particle, particle, &shift);

    rp_add_mass(body, particle, pebble->mass);
    engine->largest_gain = fmax(engine->largest_gain, 1 - track->gm / (engine->sim->G * particle->m));
}

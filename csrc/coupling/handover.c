#include "handover.h"

#include <math.h>
#include <string.h>

#include "physics/growth.h"
#include "state/bodies.h"
#include "state/errors.h"

/* The fraction of its mass that a planet should gain in a span, and the most that is accepted. */
#define USUAL_GAIN 0.005
#define LARGEST_GAIN 0.01

/* The longest that caught mass waits, in radians of any body's orbit. */
#define LONGEST_WAIT 60.0

struct gain {
    double caught, heaviest;
};

static size_t track_of(const struct rp_span *span, int64_t serial) {
    size_t b = 0;
    while (span->tracks[b].serial != serial) b++;
    return b;
}

bool rp_prepare_handover(struct rp_run *run) {
    const struct rp_swarm *swarm = &run->swarm;
    if (!rp_array_reserve(&run->gains, swarm->span.n_tracks * sizeof(struct gain))) return rp_fail_for_memory(run);
    double flying = 0, lightest = INFINITY;
    RP_EACH(struct rp_pebble, pebble, swarm->pebbles) flying += pebble->mass;
    for (size_t b = 0; b < swarm->span.n_tracks; b++) lightest = fmin(lightest, swarm->span.tracks[b].gm);
    run->before_span.count = 0;
    if (run->numbers.G * flying <= LARGEST_GAIN * lightest || swarm->span_end == swarm->reached + 1) return true;
    void *copy = rp_array_extend(&run->before_span, swarm->pebbles.count);
    if (!copy) return rp_fail_for_memory(run);
    memcpy(copy, swarm->pebbles.data, swarm->pebbles.count * sizeof(struct rp_pebble));
    return true;
}

/* The heaviest pebble is left out, since no shorter span could divide it. */
static double largest_gain(const struct rp_run *run) {
    const struct rp_span *span = &run->swarm.span;
    struct gain *gains = run->gains.data;
    double largest = 0;
    for (size_t b = 0; b < span->n_tracks; b++) gains[b] = (struct gain){0, 0};
    RP_EACH(struct rp_pebble, pebble, run->swarm.pebbles) {
        if (pebble->fate != RP_ACCRETED) continue;
        const size_t b = track_of(span, pebble->body);
        gains[b].caught += pebble->mass;
        gains[b].heaviest = fmax(gains[b].heaviest, pebble->mass);
        largest = fmax(largest, run->numbers.G * (gains[b].caught - gains[b].heaviest) / span->tracks[b].gm);
    }
    return largest;
}

bool rp_review_span(struct rp_run *run) {
    struct rp_swarm *swarm = &run->swarm;
    const struct rp_span *span = &swarm->span;
    const double gain = largest_gain(run);
    double *interval = &run->numbers.handover_interval;
    if (gain > USUAL_GAIN) *interval = span->length / 2;
    else if (span->length >= *interval) *interval = 1.5 * span->length;
    for (size_t b = 0; b < span->n_tracks; b++)
        *interval = fmin(*interval, LONGEST_WAIT * sqrt(pow(span->tracks[b].outer, 3) / span->star_gm));
    if (gain <= LARGEST_GAIN || run->before_span.count != swarm->pebbles.count) return true;

    /* Steps may be uneven, so half the length need not be fewer of them. */
    *interval = fmin(*interval, rp_moments(&swarm->path)[swarm->span_end - 1].time - span->start);
    /* Pebbles born for this span stay, and wait for their time. */
    memcpy(swarm->pebbles.data, run->before_span.data, swarm->pebbles.count * sizeof(struct rp_pebble));
    RP_EACH(struct rp_source, source, run->sources) source->wait += span->length;
    swarm->in_span = false;
    return false;
}

static bool shares_hill_sphere(const struct rp_run *run, const struct rp_particle *planet,
                               const struct rp_particle *other) {
    const struct rp_state orbit = rp_relative_to(rp_particles(run), planet), gap = rp_relative_to(planet, other);
    const double ratio2 = rp_dot(gap.x, gap.x) / rp_dot(orbit.x, orbit.x);
    const double hill3 = (planet->m + other->m) / (3 * rp_particles(run)->m);
    /* Bound, and not merely passing. */
    return other != rp_particles(run) && ratio2 * ratio2 * ratio2 < hill3 * hill3 &&
           rp_dot(gap.v, gap.v) * sqrt(rp_dot(gap.x, gap.x)) < 2 * run->numbers.G * (planet->m + other->m);
}

/* The planet has moved on since the hit, so it gets the difference that the impulse has made to
 * its Kepler orbit by now. Its satellites move with it. */
static void push(struct rp_run *run, struct rp_particle *planet, const struct rp_pebble *pebble,
                 const struct rp_track *track) {
    const struct rp_particle unmoved = *planet;
    double mass = pebble->mass;
    for (struct rp_particle *p = rp_particles(run); p < rp_particles(run) + rp_count(run); p++)
        if (shares_hill_sphere(run, &unmoved, p)) mass += p->m;

    const struct rp_span *span = &run->swarm.span;
    const struct rp_path *path = &run->swarm.path;
    const struct rp_state at_hit = rp_track_state(track, pebble->t);
    const struct rp_centre centre = rp_centre_in(span, pebble->t, pebble->anchor);
    struct rp_state unkicked = rp_difference(&at_hit, &centre.state), kicked = unkicked;
    for (int k = 0; k < 3; k++) kicked.v[k] += pebble->mass / mass * pebble->impact.arrival[k];
    const double since = rp_moments(path)[path->moments.count - 1].time - span->start - pebble->t;
    /* The drift in phase is left out: it would pull the planet from under the pebbles that it is catching. */
    const double gm = centre.setting.gm + track->gm, before = rp_orbit_of(&unkicked, gm).a,
                 after = rp_orbit_of(&kicked, gm).a;
    rp_kepler_advance(&run->kepler, &unkicked, gm, since);
    rp_kepler_advance(&run->kepler, &kicked, gm, before > 0 && after > 0 ? since * pow(after / before, 1.5) : since);
    const struct rp_state shift = rp_difference(&kicked, &unkicked);
    for (struct rp_particle *p = rp_particles(run); p < rp_particles(run) + rp_count(run); p++)
        if (shares_hill_sphere(run, &unmoved, p)) rp_place(p, p, &shift);
}

void rp_hand_over(struct rp_run *run, const struct rp_pebble *pebble) {
    struct rp_swarm *swarm = &run->swarm;
    const size_t b = track_of(&swarm->span, pebble->body);
    /* The rest of the window was recorded without this mass. */
    for (size_t m = swarm->span_end; m < swarm->path.moments.count; m++) {
        struct rp_node *node = rp_nodes(&swarm->path, m) + b;
        node->radius *= rp_swelling(run->numbers.G * pebble->mass / node->gm);
        node->gm += run->numbers.G * pebble->mass;
    }

    struct rp_body *body = rp_body_with_serial(run, pebble->body);
    while (body->index < 0 && body->heir >= 0) body = rp_body_with_serial(run, body->heir);
    if (body->index < 0 || !(rp_particles(run)[body->index].m > 0)) return;
    push(run, rp_particles(run) + body->index, pebble, swarm->span.tracks + b);
    rp_add_mass(body, rp_particles(run) + body->index, pebble->mass);
}

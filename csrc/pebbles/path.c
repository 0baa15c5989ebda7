#include "path.h"

#include <math.h>
#include <string.h>

/* The window's size, in moments and in nodes (about 100 bytes each). */
#define MOST_MOMENTS 16384
#define MOST_NODES 262144
#define FEWEST_MOMENTS 16

#define MOST_MAJOR_BODIES 64
#define OCTAVES 64

/* Between nodes this many radians apart, a quintic errs by 1e-7 of the eccentricity. */
#define WIDEST_TURN 0.35
#define DEEPEST_SPLIT 40
#define MOST_MOMENTS_IN_A_STEP 131072

/* Smaller jumps, as from rounding or from weak operators, are absorbed by the next step. */
#define JUMP 1e-6

void rp_path_clear(struct rp_path *path) { path->moments.count = path->nodes.count = 0; }

bool rp_path_is_full(const struct rp_path *path) {
    return path->moments.count >= MOST_MOMENTS ||
           (path->nodes.count >= MOST_NODES && path->moments.count >= FEWEST_MOMENTS);
}

double rp_major_gm(const struct rp_node *nodes, size_t n) {
    if (n <= MOST_MAJOR_BODIES) return 0;
    double heaviest = 0;
    for (size_t i = 0; i < n; i++) heaviest = nodes[i].gm > heaviest ? nodes[i].gm : heaviest;
    /* Counts the bodies in each factor of two below the heaviest. */
    size_t counts[OCTAVES] = {0}, heavier = 0;
    for (size_t i = 0; i < n; i++) {
        const int octave = ilogb(heaviest / nodes[i].gm);
        if (octave >= 0 && octave < OCTAVES) counts[octave]++;
    }
    int octave = 0;
    while (octave < OCTAVES && (heavier += counts[octave]) <= MOST_MAJOR_BODIES) octave++;
    return ldexp(heaviest, -octave) * (1 + 1e-12);
}

static void attract(struct rp_node *first, struct rp_node *second, double step) {
    const struct rp_state gap = rp_difference(&second->state, &first->state);
    /* A pull that lasts less than the step would bend the whole step's polynomial. */
    const double d2 = fmax(rp_dot(gap.x, gap.x), 0.25 * step * step * rp_dot(gap.v, gap.v));
    const double field = d2 > 0 ? 1 / (d2 * sqrt(d2)) : 0;
    for (int k = 0; k < 3; k++) {
        first->acceleration[k] += second->gm * field * gap.x[k];
        second->acceleration[k] -= first->gm * field * gap.x[k];
    }
}

static void set_accelerations(struct rp_node *nodes, size_t n, double star_gm, double step) {
    double star[3] = {0, 0, 0};
    for (size_t i = 0; i < n; i++) {
        const double *x = nodes[i].state.x, r2 = rp_dot(x, x), field = 1 / (r2 * sqrt(r2));
        for (int k = 0; k < 3; k++) {
            nodes[i].acceleration[k] = -star_gm * field * x[k];
            star[k] += nodes[i].gm * field * x[k];
        }
    }
    const double major_gm = rp_major_gm(nodes, n);
    for (size_t i = 0; i < n; i++) {
        for (int k = 0; k < 3; k++) nodes[i].acceleration[k] -= star[k];
        if (nodes[i].gm < major_gm) continue;
        for (size_t j = 0; j < n; j++)
            if (j < i || nodes[j].gm < major_gm) attract(nodes + i, nodes + j, step);
    }
}

static bool append(struct rp_path *path, struct rp_moment moment, const struct rp_node *bodies) {
    if (!rp_array_reserve(&path->moments, 1)) return false;
    struct rp_node *nodes = rp_array_extend(&path->nodes, path->n_bodies);
    if (!nodes) return false;
    const size_t index = path->moments.count++;
    rp_moments(path)[index] = moment;
    if (path->n_bodies) memcpy(nodes, bodies, path->n_bodies * sizeof *nodes);
    const double step = index ? moment.time - rp_moments(path)[index - 1].time : 0;
    set_accelerations(nodes, path->n_bodies, moment.star_gm, step);
    if (index == 1) set_accelerations(rp_nodes(path, 0), path->n_bodies, rp_moments(path)->star_gm, step);
    return true;
}

static bool turns_too_far(const struct rp_node *bodies, size_t n, double star_gm, double step) {
    const double most2 = WIDEST_TURN * WIDEST_TURN / (step * step);
    for (size_t i = 0; i < n; i++) {
        const struct rp_state *s = &bodies[i].state;
        const double r2 = rp_dot(s->x, s->x);
        if (rp_dot(s->v, s->v) > most2 * r2 || star_gm > most2 * r2 * sqrt(r2)) return true;
    }
    return false;
}

struct recording {
    struct rp_path *path;
    const struct rp_kepler *kepler;
    size_t most_moments;
};

static struct rp_node halfway(const struct rp_kepler *kepler, struct rp_node early, struct rp_node late, double star_gm,
                              double step) {
    rp_kepler_advance(kepler, &early.state, star_gm + early.gm, step / 2);
    rp_kepler_advance(kepler, &late.state, star_gm + late.gm, -step / 2);
    for (int k = 0; k < 3; k++) {
        early.state.x[k] = (early.state.x[k] + late.state.x[k]) / 2;
        early.state.v[k] = (early.state.v[k] + late.state.v[k]) / 2;
    }
    return early;
}

static enum rp_path_result record_up_to(const struct recording *r, struct rp_moment moment,
                                        const struct rp_node *bodies, int depth) {
    struct rp_path *path = r->path;
    const size_t n = path->n_bodies, last = path->moments.count - 1;
    const double step = moment.time - rp_moments(path)[last].time;
    const struct rp_moment middle = {moment.time - step / 2, moment.star_gm};
    const bool divisible = depth < DEEPEST_SPLIT && step > 1e-14 * fabs(moment.time);
    if (!divisible || !(turns_too_far(bodies, n, moment.star_gm, step) ||
                        turns_too_far(rp_nodes(path, last), n, moment.star_gm, step)))
        return append(path, moment, bodies) ? RP_RECORDED : RP_NO_MEMORY;
    if (last > r->most_moments) return RP_STEP_TOO_LONG;

    struct rp_array scratch = RP_ARRAY_OF(struct rp_node);
    struct rp_node *between = rp_array_extend(&scratch, n);
    if (!between) return RP_NO_MEMORY;
    for (size_t i = 0; i < n; i++)
        between[i] = halfway(r->kepler, rp_nodes(path, last)[i], bodies[i], moment.star_gm, step);
    const enum rp_path_result result = record_up_to(r, middle, between, depth + 1);
    rp_array_free(&scratch);
    return result == RP_RECORDED ? record_up_to(r, moment, bodies, depth + 1) : result;
}

enum rp_path_result rp_path_record(struct rp_path *path, struct rp_moment moment, const struct rp_node *bodies,
                                   size_t n_bodies, const struct rp_kepler *kepler) {
    if (path->moments.count == 0) {
        path->n_bodies = n_bodies;
        return append(path, moment, bodies) ? RP_RECORDED : RP_NO_MEMORY;
    }
    const struct recording recording = {path, kepler, path->moments.count + MOST_MOMENTS_IN_A_STEP};
    return record_up_to(&recording, moment, bodies, 0);
}

static bool is_close(double a, double b, double tolerance) { return fabs(a - b) <= tolerance * fabs(a); }

static bool is_same_size(const struct rp_node *a, const struct rp_node *b) {
    return is_close(a->gm, b->gm, RP_BODY_CHANGE) && is_close(a->radius, b->radius, RP_BODY_CHANGE);
}

bool rp_path_continues(const struct rp_path *path, struct rp_moment moment, const struct rp_node *bodies,
                       size_t n_bodies) {
    const size_t last = path->moments.count - 1;
    const struct rp_moment *latest = rp_moments(path) + last;
    if (n_bodies != path->n_bodies || moment.time != latest->time ||
        !is_close(moment.star_gm, latest->star_gm, RP_STAR_CHANGE))
        return false;
    for (size_t i = 0; i < n_bodies; i++) {
        const struct rp_node *was = rp_nodes(path, last) + i, *is = bodies + i;
        const struct rp_state jump = rp_difference(&is->state, &was->state);
        if (is->serial != was->serial || !is_same_size(was, is) ||
            rp_dot(jump.x, jump.x) > JUMP * JUMP * rp_dot(is->state.x, is->state.x) ||
            rp_dot(jump.v, jump.v) > JUMP * JUMP * rp_dot(is->state.v, is->state.v))
            return false;
    }
    return true;
}

size_t rp_path_steady_until(const struct rp_path *path, size_t first, double enough) {
    const struct rp_moment *moments = rp_moments(path);
    for (size_t m = first + 2; m < path->moments.count; m++) {
        bool steady = moments[m - 1].time - moments[first].time < enough &&
                      is_close(moments[first].star_gm, moments[m].star_gm, RP_STAR_CHANGE);
        for (size_t i = 0; steady && i < path->n_bodies; i++)
            steady = is_same_size(rp_nodes(path, first) + i, rp_nodes(path, m) + i);
        if (!steady) return m - 1;
    }
    return path->moments.count - 1;
}

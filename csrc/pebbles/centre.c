#include "centre.h"

#include <stdlib.h>

/* The anchor of a position is found to this fraction. */
#define ANCHOR_TOLERANCE 1e-14
#define MOST_ITERATIONS 100

struct ranked {
    double distance2;
    size_t body;
};

static int compare_distances(const void *first, const void *second) {
    const struct ranked *a = first, *b = second;
    return a->distance2 != b->distance2 ? (a->distance2 > b->distance2 ? 1 : -1)
                                        : (a->body > b->body) - (a->body < b->body);
}

static void add_scaled(struct rp_state *sum, const struct rp_state *state, double factor) {
    for (int k = 0; k < 3; k++) {
        sum->x[k] += factor * state->x[k];
        sum->v[k] += factor * state->v[k];
    }
}

/* In Jacobi's coordinates, where the quadrupoles of the bodies simply add up. */
bool rp_find_rings(struct rp_array *rings, const struct rp_node *nodes, size_t n, double star_gm,
                   struct rp_array *scratch) {
    rings->count = scratch->count = 0;
    if (n == 0) return true;
    struct rp_ring *ring = rp_array_extend(rings, n);
    struct ranked *order = rp_array_extend(scratch, n * sizeof *order);
    if (!ring || !order) return false;
    for (size_t b = 0; b < n; b++) order[b] = (struct ranked){rp_dot(nodes[b].state.x, nodes[b].state.x), b};
    qsort(order, n, sizeof *order, compare_distances);

    struct rp_state centre = {{0, 0, 0}, {0, 0, 0}};
    double inner_gm = star_gm;
    for (size_t i = 0; i < n; i++) {
        const struct rp_node *node = nodes + order[i].body;
        const struct rp_state relative = rp_difference(&node->state, &centre);
        ring[order[i].body] = rp_ring_of(&relative, node->gm, inner_gm);
        inner_gm += node->gm;
        add_scaled(&centre, &relative, node->gm / inner_gm);
    }
    return true;
}

static struct rp_state state_of(const struct rp_system *system, size_t body) {
    return system->nodes ? system->nodes[body].state : rp_track_state(system->tracks + body, system->track_time);
}

struct rp_centre rp_locate_centre(const struct rp_system *system, double anchor) {
    struct rp_centre centre = {.setting = system->setting, .anchor = anchor};
    for (size_t b = 0; b < system->n_bodies; b++) {
        const struct rp_ring *ring = system->rings + b;
        if (!(anchor > ring->reach)) continue;
        const double gm = ring->gm * rp_share_inside(anchor / ring->reach);
        const struct rp_state state = state_of(system, b), relative = rp_difference(&state, &centre.state);
        centre.setting.gm += gm;
        add_scaled(&centre.state, &relative, gm / centre.setting.gm);
    }
    return centre;
}

static void find_spin(const struct rp_system *system, struct rp_centre *centre) {
    const double radius = centre->anchor, inverse = 1 / radius;
    double excess = 0, balanced;
    for (size_t b = 0; b < system->n_bodies; b++) {
        const struct rp_ring *ring = system->rings + b;
        if (radius > ring->reach) {
            const double ratio = radius / ring->reach;
            excess += balanced_share(ratio) * (ring->gm + pull_from_inside(ring, inverse));
            excess -= rp_share_inside(ratio) * ring->gm;
        } else if (system->nodes || system->tracks[b].outer > RP_CLEARANCE * radius) {
            const struct rp_state body = state_of(system, b);
            const double planar2 = square(body.x[0]) + square(body.x[1]);
            if (planar2 > square(RP_CLEARANCE * radius))
                excess += balanced_from_outside(ring->gm, planar2, body.x[2], radius, inverse, &balanced);
        }
    }
    if (excess != 0) centre->setting.spin = spin_of(excess / centre->setting.gm);
}

struct rp_centre rp_centre_at(const struct rp_system *system, double anchor) {
    struct rp_centre centre = rp_locate_centre(system, anchor);
    find_spin(system, &centre);
    return centre;
}

struct rp_centre rp_centre_of(const struct rp_system *system, const double position[3]) {
    double low = 0, high = INFINITY, last_miss = INFINITY;
    struct rp_centre centre = rp_locate_centre(system, sqrt(square(position[0]) + square(position[1])));
    /* Where a share is partial, the centre depends on the radius about it. Next to a heavy companion,
     * plain iteration is slow or diverges, and bisection takes over. */
    for (int i = 0; i < MOST_ITERATIONS && (i > 0 || centre.setting.gm > system->setting.gm); i++) {
        const double radius = sqrt(square(position[0] - centre.state.x[0]) + square(position[1] - centre.state.x[1]));
        const double miss = fabs(radius - centre.anchor);
        if (!(miss > ANCHOR_TOLERANCE * radius)) break;
        *(radius > centre.anchor ? &low : &high) = centre.anchor;
        const bool converging = high == INFINITY || (radius > low && radius < high && miss < last_miss / 2);
        centre = rp_locate_centre(system, converging ? radius : (low + high) / 2);
        last_miss = miss;
    }
    find_spin(system, &centre);
    return centre;
}

void rp_change_centre(double y[6], const struct rp_centre *from, const struct rp_centre *to, double star_gm) {
    const double old_gm = from ? from->setting.gm : star_gm, new_gm = to ? to->setting.gm : star_gm;
    if (old_gm == star_gm && new_gm == star_gm) return;
    struct rp_state state = rp_to_cartesian(y, old_gm);
    if (from) add_scaled(&state, &from->state, 1);
    if (to) add_scaled(&state, &to->state, -1);
    rp_from_cartesian(&state, new_gm, y);
}

#include "present.h"

#include "pebbles/gaps.h"
#include "state/errors.h"

static bool has_mass(const struct rp_run *run, const struct rp_body *body) {
    return body->index >= 0 && rp_particles(run)[body->index].m > 0;
}

struct rp_node rp_node_of(const struct rp_run *run, const struct rp_body *body) {
    const struct rp_particle *particle = rp_particles(run) + body->index;
    return (struct rp_node){.state = rp_about_star(run, (size_t)body->index),
                            .gm = run->numbers.G * particle->m,
                            .radius = particle->r,
                            .gap_alpha = body->gap_alpha,
                            .serial = body->serial};
}

bool rp_list_bodies(struct rp_run *run, struct rp_array *nodes) {
    nodes->count = 0;
    if (!rp_array_reserve(nodes, run->bodies.count)) return rp_fail_for_memory(run);
    RP_EACH(struct rp_body, body, run->bodies)
        if (has_mass(run, body)) ((struct rp_node *)nodes->data)[nodes->count++] = rp_node_of(run, body);
    return true;
}

bool rp_find_present(struct rp_run *run) {
    struct rp_system *system = &run->present;
    *system = (struct rp_system){.setting = {.disk = &run->disk, .gm = rp_star_gm(run), .time = rp_time(run)}};
    if (!rp_list_bodies(run, &run->present_nodes)) return false;
    const struct rp_node *nodes = run->present_nodes.data;
    const size_t n = run->present_nodes.count;
    if (!rp_find_rings(&run->present_rings, nodes, n, system->setting.gm, &run->scratch))
        return rp_fail_for_memory(run);
    system->n_bodies = run->numbers.interior_frame ? n : 0;
    system->rings = run->present_rings.data;
    system->nodes = nodes;
    const struct rp_lineup now = {rp_time(run), nodes, system->rings};
    return rp_find_gaps(&system->setting.gaps, &run->present_gaps, &run->disk, n, &now, &now) ||
           rp_fail_for_memory(run);
}

void rp_update_present(struct rp_run *run, const struct rp_particle *particles) {
    run->present.setting.time = rp_time(run);
    struct rp_node *node = run->present_nodes.data;
    size_t left = run->present.n_bodies;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (left == 0) break;
        if (body->serial != node->serial) continue;
        if (body->index >= 0) node->state = rp_relative_to(particles, particles + body->index);
        node++, left--;
    }
}

bool rp_radial_motions(struct rp_run *run, size_t n, const struct rp_state *states, double *motions) {
    if (!rp_find_present(run)) return false;
    for (size_t i = 0; i < n; i++) {
        const struct rp_centre centre = rp_centre_of(&run->present, states[i].x);
        const struct rp_state state = rp_difference(states + i, &centre.state);
        rp_radial_motion(&state, motions + 2 * i);
    }
    return true;
}

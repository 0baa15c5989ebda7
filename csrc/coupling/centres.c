#include "centres.h"

#include "physics/frame.h"
#include "state/errors.h"

/* There may be thousands of planetesimals past N_active, and they do not pull on each other. */
#define LEAST_SEMI_ACTIVE 1e-5

struct inner_body {
    struct rp_state state;
    double mass, inverse_distance, quadrupole;
};

bool rp_list_inner_bodies(struct rp_run *run, double least_ratio) {
    run->inner_bodies.count = 0;
    if (!run->numbers.interior_frame) return true;
    const double star = rp_particles(run)->m;
    const double least_inactive = *run->sim.testparticle_type ? fmax(least_ratio, LEAST_SEMI_ACTIVE) : INFINITY;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (body->index < 0) continue;
        const double mass = rp_particles(run)[body->index].m;
        if (mass < star * ((size_t)body->index < *run->sim.N_active ? least_ratio : least_inactive)) continue;
        struct inner_body *inner = rp_array_extend(&run->inner_bodies, sizeof *inner);
        if (!inner) return rp_fail_for_memory(run);
        const struct rp_state state = rp_about_star(run, (size_t)body->index);
        const double distance2 = rp_dot(state.x, state.x);
        const double flattening = 0.75 * distance2 - 2.25 * state.x[2] * state.x[2];
        *inner = (struct inner_body){state, mass, 1 / sqrt(distance2), flattening * mass * star / (mass + star)};
    }
    return true;
}

struct rp_centred rp_about_centre(const struct rp_run *run, size_t index) {
    const double star = rp_particles(run)->m;
    struct rp_centred centred = {rp_about_star(run, index), star, star};
    if (run->inner_bodies.count == 0) return centred;

    const double distance2 = rp_dot(centred.state.x, centred.state.x), distance = sqrt(distance2);
    const struct inner_body *inner = run->inner_bodies.data, *end = inner + run->inner_bodies.count / sizeof *inner;
    struct rp_state moment = {{0, 0, 0}, {0, 0, 0}};
    double quadrupole = 0;
    for (; inner < end; inner++) {
        /* The margin leaves out the body itself. */
        const double ratio = distance * inner->inverse_distance;
        if (ratio < 1 + 1e-9) continue;
        const double share = rp_share_inside(ratio), mass = share * inner->mass;
        for (int k = 0; k < 3; k++) {
            moment.x[k] += mass * inner->state.x[k];
            moment.v[k] += mass * inner->state.v[k];
        }
        centred.mass += mass;
        quadrupole += share * inner->quadrupole;
    }
    for (int k = 0; k < 3; k++) {
        centred.state.x[k] -= moment.x[k] / centred.mass;
        centred.state.v[k] -= moment.v[k] / centred.mass;
    }
    centred.pulling_mass = centred.mass + quadrupole / distance2;
    return centred;
}

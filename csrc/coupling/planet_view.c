#include "planet_view.h"

#include "centres.h"
#include "state/errors.h"

struct rp_model rp_model_of(struct rp_run *run, double time) {
    const struct rp_numbers *numbers = &run->numbers;
    return (struct rp_model){.disk = &run->disk,
                             .supply = &numbers->supply,
                             .supply_table = run->supply_table.data,
                             .traps = &run->traps,
                             .units = run->units,
                             .G = numbers->G,
                             .time = time,
                             .supplied = numbers->supplied[0] + numbers->supplied[1] - numbers->supplied_before};
}

struct rp_planet rp_planet_of(const struct rp_run *run, const struct rp_body *body) {
    const struct rp_particle *particle = rp_particles(run) + body->index;
    return (struct rp_planet){.mass = particle->m,
                              .radius = particle->r,
                              .ice = body->ice,
                              .envelope = body->envelope,
                              .id = body - (struct rp_body *)run->bodies.data,
                              .isolated = body->regime & RP_ISOLATED,
                              .ever_isolated = body->ever_isolated,
                              .effects = (struct rp_attached *)run->effects.data + body->first_effect,
                              .n_effects = (size_t)body->n_effects};
}

bool rp_view_planets(struct rp_run *run) {
    run->planets.count = 0;
    if (!rp_array_reserve(&run->planets, run->bodies.count)) return rp_fail_for_memory(run);
    if (!rp_list_inner_bodies(run, RP_COUNTS_FOR_ORBITS)) return false;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (!rp_is_affected(body)) continue;
        struct rp_planet *planet = (struct rp_planet *)run->planets.data + run->planets.count++;
        const struct rp_centred centred = rp_about_centre(run, (size_t)body->index);
        *planet = rp_planet_of(run, body);
        planet->star_mass = centred.mass;
        planet->orbit = rp_orbit_of(&centred.state, run->numbers.G * (centred.pulling_mass + planet->mass));
    }
    return true;
}

bool rp_view_rates(struct rp_run *run, double time, struct rp_flow_in *flow) {
    if (!rp_view_planets(run)) return false;
    const size_t n = run->planets.count;
    run->by_distance.count = 0;
    struct rp_planet **planets = rp_array_extend(&run->by_distance, n);
    if (!planets) return rp_fail_for_memory(run);
    for (size_t i = 0; i < n; i++) planets[i] = (struct rp_planet *)run->planets.data + i;
    const struct rp_model model = rp_model_of(run, time);
    *flow = rp_find_rates(&model, rp_particles(run)->m, planets, n);
    return true;
}

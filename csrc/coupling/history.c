#include "history.h"

#include "centres.h"
#include "planet_view.h"
#include "state/errors.h"

/* Call after rp_list_inner_bodies. */
static struct rp_history_row row_of(const struct rp_run *run, const struct rp_body *body) {
    struct rp_history_row row = {
        .time = rp_time(run), .mass = body->mass, .body = body->serial, .ice = body->ice, .gas = body->envelope};
    if (body->index < 0) return row;
    const struct rp_particle *particle = rp_particles(run) + body->index;
    const struct rp_centred centred = rp_about_centre(run, (size_t)body->index);
    const struct rp_orbit orbit = rp_orbit_of(&centred.state, run->numbers.G * (centred.mass + particle->m));
    row.mass = particle->m, row.radius = particle->r;
    row.a = orbit.a, row.e = orbit.e, row.inc = orbit.inc;
    return row;
}

bool rp_write_history(struct rp_run *run) {
    struct rp_numbers *numbers = &run->numbers;
    const double now = rp_time(run), interval = numbers->history_interval;
    if (now < numbers->next_history - 2 * interval) numbers->next_history = now; /* sim.t was set back */
    /* The slack lets a step that ends on the cadence, but for rounding, count as on it. */
    if (interval == 0 || now < numbers->next_history - 1e-9 * interval) return true;
    numbers->next_history += interval * (1 + floor((now - numbers->next_history) / interval + 1e-9));
    struct rp_flow_in flow;
    if (!rp_view_rates(run, now, &flow)) return false;
    struct rp_history_row *row = rp_array_extend(&run->history, run->planets.count);
    if (!row) return rp_fail(run, "not enough memory for the history: raise history_interval");
    RP_EACH(struct rp_planet, planet, run->planets) {
        *row = row_of(run, (struct rp_body *)run->bodies.data + planet->id);
        row++->efficiency = planet->efficiency;
    }
    return true;
}

bool rp_read_bodies(struct rp_run *run, struct rp_history_row *rows) {
    if (!rp_list_inner_bodies(run, RP_COUNTS_FOR_ORBITS)) return false;
    RP_EACH(struct rp_body, body, run->bodies) *rows++ = row_of(run, body);
    return true;
}

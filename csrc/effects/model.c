#include "model.h"

#include <stdlib.h>

#include "physics/composition.h"

static int outermost_first(const void *a, const void *b) {
    const struct rp_planet *first = *(struct rp_planet *const *)a, *second = *(struct rp_planet *const *)b;
    if (first->orbit.a != second->orbit.a) return first->orbit.a > second->orbit.a ? -1 : 1;
    return first->id < second->id ? -1 : 1;
}

bool rp_find_gas(const struct rp_model *model, struct rp_planet *planet) {
    const double a = planet->orbit.a;
    planet->gas = a > 0 ? rp_gas_at(model->disk, a, model->time, true) : (struct rp_gas){0};
    return a > 0 && (!model->disk->n_radii || rp_disk_covers(model->disk, a));
}

static void apply_effects(const struct rp_model *model, bool dispersed, struct rp_stream *stream,
                          struct rp_planet *planet) {
    planet->rates = (struct rp_rates){0};
    planet->efficiency = planet->ice_fraction = 0;
    planet->isolation_mass = INFINITY;
    planet->takes_pebbles = false;
    planet->regime = 0;
    planet->doubts = 0;
    const bool in_disk = rp_find_gas(model, planet);
    if (!(planet->orbit.a > 0)) return;
    for (const struct rp_attached *each = planet->effects; each < planet->effects + planet->n_effects; each++) {
        const struct rp_effect *effect = rp_effect_of(each);
        if (!effect->without_gas && !in_disk && !dispersed) planet->regime |= RP_OUT_OF_DISK;
        if (!effect->rates || !(effect->without_gas || (in_disk && !dispersed))) continue;
        const uint64_t doubts = effect->rates(each->values, model, stream, planet);
        if (doubts) planet->doubts |= doubts << rp_first_doubt(each->kind);
    }
}

struct rp_flow_in rp_find_rates(const struct rp_model *model, double star_mass, struct rp_planet **planets, size_t n) {
    if (n > 1) qsort(planets, n, sizeof *planets, outermost_first);
    const bool dispersed = model->time >= rp_disk_dispersal_time(model->disk);
    struct rp_stream stream = {.through = 1};
    double taken = 0;
    for (size_t i = 0; i < n; i++) {
        apply_effects(model, dispersed, &stream, planets[i]);
        taken += planets[i]->rates.pebbles;
    }

    struct rp_flow_in flow = {.star_gm = model->G * (n ? planets[0]->star_mass : star_mass)};
    const struct rp_supply *supply = model->supply;
    const bool uniform = rp_supply_is_uniform(supply);
    /* A flux that changes with radius is counted where it is taken, held, or last seen. */
    const double total = uniform ? 1 : taken + stream.blocked + stream.evaporated + stream.passing;
    if (total > taken) {
        flow.blocked = fmin(1, stream.blocked / (total - taken));
        flow.evaporated = fmin(1 - flow.blocked, stream.evaporated / (total - taken));
    }
    for (size_t i = 0; i < n && !uniform && total > 0; i++) planets[i]->rates.pebbles /= total;
    if (!dispersed && model->supplied < supply->reservoir)
        flow.flux =
            uniform ? rp_uniform_flux(supply, model->supply_table, model->disk, flow.star_gm, model->time) : total;
    return flow;
}

double rp_puffiness_in(const struct rp_units *units, double mass, double ice, double envelope) {
    if (!(mass > 0 && ice + envelope > 0)) return 1;
    return rp_puffiness(mass * units->mass / RP_EARTH_MASS, ice / mass, envelope / mass);
}

bool rp_feels_drag(const struct rp_planet *planet) {
    for (size_t i = 0; i < planet->n_effects; i++)
        if (rp_effect_of(planet->effects + i)->drag) return true;
    return false;
}

double rp_drag_rate(const struct rp_model *model, const struct rp_planet *planet, const struct rp_state *state,
                    double gm, double slip[3]) {
    const double *x = state->x, distance = sqrt(x[0] * x[0] + x[1] * x[1]), distance2 = rp_dot(x, x);
    slip[0] = slip[1] = slip[2] = 0;
    if (!(distance > 0) || (model->disk->n_radii && !rp_disk_covers(model->disk, distance))) return 0;
    struct rp_passage passage = {
        .mass = planet->mass,
        .radius = planet->radius,
        .distance = distance,
        .z = x[2],
        .omega = sqrt(gm / (distance2 * sqrt(distance2))),
        .gas = rp_gas_at(model->disk, distance, model->time, true),
    };
    if (!(passage.gas.surface_density > 0)) return 0;
    const double turning = (1 - passage.gas.eta) * passage.omega, spreading = passage.gas.velocity / distance;
    slip[0] = state->v[0] + turning * x[1] - spreading * x[0];
    slip[1] = state->v[1] - turning * x[0] - spreading * x[1];
    slip[2] = state->v[2];
    passage.speed = sqrt(rp_dot(slip, slip));
    double rate = 0;
    for (const struct rp_attached *each = planet->effects; each < planet->effects + planet->n_effects; each++)
        if (rp_effect_of(each)->drag) rate += rp_effect_of(each)->drag(each->values, model->disk, &passage);
    return rate;
}

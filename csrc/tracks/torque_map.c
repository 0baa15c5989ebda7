#include "torque_map.h"

#include "effects/model.h"

static double torque_on(const struct rp_model *model, struct rp_planet *planet) {
    rp_find_rates(model, planet->star_mass, &planet, 1);
    const struct rp_gas *gas = &planet->gas;
    if (planet->regime & RP_OUT_OF_DISK || !(gas->surface_density > 0)) return NAN;
    const double wave = rp_wave_rate(gas, planet->orbit.a, model->G, planet->star_mass, planet->mass);
    return -planet->rates.damping.momentum / (wave * gas->aspect * gas->aspect);
}

void rp_map_torque(const struct rp_torque_map *map, double *torques) {
    const struct rp_supply none = {0};
    const struct rp_model model = {
        .disk = map->disk, .supply = &none, .units = map->units, .G = map->G, .time = map->time};
    struct rp_planet planet = {.star_mass = map->star_mass, .effects = map->effect, .n_effects = 1};
    for (int64_t i = 0; i < map->n_masses; i++)
        for (int64_t k = 0; k < map->n_radii; k++) {
            planet.mass = map->masses[i];
            planet.orbit = (struct rp_orbit){map->radii[k], map->e, map->inc};
            torques[i * map->n_radii + k] = torque_on(&model, &planet);
        }
}

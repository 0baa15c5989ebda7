#include "layout.h"

#include "coupling/adding.h"
#include "physics/coagulation.h"
#include "physics/growth.h"
#include "plugin.h"
#include "state/errors.h"

#define TYPE_OF(x)       \
    _Generic((x),        \
        double: "f8",    \
        double *: "f8",  \
        int64_t: "i8",   \
        int64_t *: "i8", \
        uint64_t: "u8",  \
        int32_t: "i4",   \
        int16_t: "i2",   \
        default: "V")
#define MEMBER(record, name) (((struct record *)0)->name)
#define RECORD(record) {#record, "", "", 0, sizeof(struct record)}
#define F(record, name) \
    {#record, #name, TYPE_OF(MEMBER(record, name)), offsetof(struct record, name), sizeof MEMBER(record, name)}
#define GRAIN(record) F(record, grain.stokes), F(record, grain.size), F(record, grain.density)
#define RATES(record, name) F(record, name.momentum), F(record, name.e), F(record, name.inc)

/* clang-format off */
const struct rp_field rp_layout[] = {
    RECORD(rp_array), F(rp_array, data), F(rp_array, count), F(rp_array, capacity), F(rp_array, item_size),

    RECORD(rp_state_row), F(rp_state_row, id), F(rp_state_row, state.x), F(rp_state_row, state.v),
    F(rp_state_row, traits.grain.stokes), F(rp_state_row, traits.grain.size), F(rp_state_row, traits.grain.density),
    F(rp_state_row, traits.mass),

    RECORD(rp_disk), F(rp_disk, eta), F(rp_disk, surface_density), F(rp_disk, surface_density_slope),
    F(rp_disk, aspect_ratio), F(rp_disk, flaring), F(rp_disk, reference_radius), F(rp_disk, gas_velocity),
    F(rp_disk, alpha), F(rp_disk, fade_rate), F(rp_disk, mean_free_column), F(rp_disk, fixed_eta),
    F(rp_disk, n_radii), F(rp_disk, n_times), F(rp_disk, log_radii), F(rp_disk, times), F(rp_disk, knots),
    F(rp_disk, kind), F(rp_disk, alpha_radial), F(rp_disk, accretion_alpha), F(rp_disk, flows), F(rp_disk, dispersal),
    F(rp_disk, star_gm), F(rp_disk, temperature_scale), F(rp_disk, mass), F(rp_disk, viscous_time),
    F(rp_disk, heating), F(rp_disk, rate), F(rp_disk, log_star_mass), F(rp_disk, log_luminosity), F(rp_disk, log_rate),
    F(rp_disk, log_alpha), F(rp_disk, log_opacity), F(rp_disk, rates), F(rp_disk, eta_knots), F(rp_disk, alpha_knots),
    F(rp_disk, log_temperature_knots), F(rp_disk, at_floor), F(rp_disk, log_empty), F(rp_disk, aspect_scale),
    F(rp_disk, density_scale),

    RECORD(rp_coagulation), F(rp_coagulation, metallicity), F(rp_coagulation, fragmentation_velocity),
    F(rp_coagulation, density), F(rp_coagulation, outer_radius), F(rp_coagulation, au), F(rp_coagulation, year),

    RECORD(rp_gas), F(rp_gas, eta), F(rp_gas, aspect), F(rp_gas, surface_density), F(rp_gas, velocity),
    F(rp_gas, surface_density_slope), F(rp_gas, pressure_slope), F(rp_gas, resolution), F(rp_gas, temperature),
    F(rp_gas, temperature_slope), F(rp_gas, alpha), F(rp_gas, accretion_rate), F(rp_gas, dispersed),

    RECORD(rp_embryo), F(rp_embryo, q), F(rp_embryo, eta), F(rp_embryo, stokes), F(rp_embryo, e), F(rp_embryo, inc),
    F(rp_embryo, radius_ratio), F(rp_embryo, alpha), F(rp_embryo, aspect), F(rp_embryo, q_isolation),
    F(rp_embryo, three_dimensional), F(rp_embryo, vertical_only),

    RECORD(rp_pebble), F(rp_pebble, id), F(rp_pebble, y), F(rp_pebble, t), F(rp_pebble, h), GRAIN(rp_pebble),
    F(rp_pebble, mass), F(rp_pebble, gust), F(rp_pebble, gust_end), F(rp_pebble, random), F(rp_pebble, fingerprint),
    F(rp_pebble, host), F(rp_pebble, body), F(rp_pebble, method), F(rp_pebble, fate), F(rp_pebble, coupled),
    F(rp_pebble, anchor),

    RECORD(rp_member), F(rp_member, serial), F(rp_member, role), F(rp_member, slot), F(rp_member, record),
    F(rp_member, seen),

    RECORD(rp_body), F(rp_body, serial), F(rp_body, index), F(rp_body, heir), F(rp_body, hits), F(rp_body, name),
    F(rp_body, change.kind), F(rp_body, change.gain), F(rp_body, change.state.x), F(rp_body, change.state.v),
    F(rp_body, change.radius),
    F(rp_body, mass), F(rp_body, mass_when_announced), F(rp_body, unrounded_mass), F(rp_body, migration.damps),
    F(rp_body, migration.migrates), F(rp_body, migration.edge), F(rp_body, migration.edge_width),
    RATES(rp_body, migration.fixed), RATES(rp_body, rates), F(rp_body, time_kicked), F(rp_body, growth.grows),
    F(rp_body, growth.three_dimensional), F(rp_body, growth.vertical_only), F(rp_body, growth.isolation),
    F(rp_body, growth.stokes), F(rp_body, growth.isolation_mass), F(rp_body, efficiency), F(rp_body, orbit.a),
    F(rp_body, orbit.e), F(rp_body, orbit.inc),

    RECORD(rp_event), F(rp_event, id), F(rp_event, time), F(rp_event, speed), F(rp_event, true_anomaly),
    F(rp_event, mass), F(rp_event, body), F(rp_event, fate),

    RECORD(rp_history_row), F(rp_history_row, time), F(rp_history_row, mass), F(rp_history_row, a),
    F(rp_history_row, e), F(rp_history_row, inc), F(rp_history_row, efficiency), F(rp_history_row, body),

    RECORD(rp_source), F(rp_source, radius), F(rp_source, mass), F(rp_source, interval), F(rp_source, wait),
    F(rp_source, remaining), F(rp_source, born), F(rp_source, method), F(rp_source, first_species),
    F(rp_source, n_species),

    RECORD(rp_species), GRAIN(rp_species), F(rp_species, share),

    RECORD(rp_flux_knot), F(rp_flux_knot, time), F(rp_flux_knot, flux), F(rp_flux_knot, total),

    RECORD(rp_numbers), F(rp_numbers, G), F(rp_numbers, units), F(rp_numbers, seed), F(rp_numbers, keep_events),
    F(rp_numbers, interior_frame),
    F(rp_numbers, unsettled), F(rp_numbers, reordered),
    F(rp_numbers, inner_edge), F(rp_numbers, outer_edge), F(rp_numbers, innermost_launch), F(rp_numbers, next_id),
    F(rp_numbers, next_serial), F(rp_numbers, star_lost), F(rp_numbers, steps), F(rp_numbers, last_step),
    F(rp_numbers, carries_mass), F(rp_numbers, handover_interval), F(rp_numbers, injected), F(rp_numbers, caught),
    F(rp_numbers, lost), F(rp_numbers, supply.kind), F(rp_numbers, supply.flux), F(rp_numbers, supply.metallicity),
    F(rp_numbers, supply.age), F(rp_numbers, supply.reservoir), F(rp_numbers, supplied), F(rp_numbers, accreted),
    F(rp_numbers, passed), F(rp_numbers, blocked), F(rp_numbers, history_interval), F(rp_numbers, next_history),
    F(rp_numbers, warned_off_table), F(rp_numbers, rates_are_fresh), F(rp_numbers, used_sizes),

    F(rp_run, numbers), F(rp_run, members), F(rp_run, bodies), F(rp_run, events), F(rp_run, history),
    F(rp_run, sources), F(rp_run, species), F(rp_run, flux_knots), F(rp_run, swarm.pebbles),
    F(rp_run, swarm.star_gm), F(rp_run, adopted.pebbles), F(rp_run, adopted.star_gm), F(rp_run, carried),
    F(rp_run, in_step), F(rp_run, message), F(rp_run, names),

    F(rp_plugin, users.pre), F(rp_plugin, users.post), F(rp_plugin, users.force), F(rp_plugin, has_warned),

    F(reb_simulation, t), F(reb_simulation, G), F(reb_simulation, dt), F(reb_simulation, dt_last_done),
    F(reb_simulation, is_synchronized), F(reb_simulation, did_modify_particles), F(reb_simulation, N),
    F(reb_simulation, N_allocated), F(reb_simulation, particles), F(reb_simulation, N_var),
    F(reb_simulation, testparticle_type),
    F(reb_simulation, N_active), F(reb_simulation, status), F(reb_simulation, force_is_velocity_dependent),
    F(reb_simulation, python_unit_l), F(reb_simulation, python_unit_m), F(reb_simulation, python_unit_t),
    F(reb_simulation, integrator), F(reb_simulation, additional_forces), F(reb_simulation, pre_timestep_modifications),
    F(reb_simulation, post_timestep_modifications), F(reb_simulation, free_particle_ap), F(reb_simulation, extras),
    F(reb_simulation, heartbeat), F(reb_simulation, collision), F(reb_simulation, boundary),
    F(reb_simulation, exit_max_distance), F(reb_simulation, exit_min_distance), F(reb_simulation, server_data),
    F(reb_simulation, simulationarchive_filename),

    RECORD(reb_particle), F(reb_particle, x), F(reb_particle, vx), F(reb_particle, ax), F(reb_particle, m),
    F(reb_particle, r), F(reb_particle, name), F(reb_particle, sim),

    RECORD(reb_integrator), F(reb_integrator, step), F(reb_integrator, synchronize),
    F(reb_integrator, did_add_particle), F(reb_integrator, will_remove_particle),
    F(reb_integrator, field_descriptor_list),

    RECORD(reb_binarydata_field_descriptor), F(reb_binarydata_field_descriptor, name),
    F(reb_binarydata_field_descriptor, offset),

    RECORD(rebx_extras), F(rebx_extras, sim), F(rebx_extras, allocated_operators),
    F(rebx_operator, ap), F(rebx_operator, step_function), F(rebx_force, update_accelerations),
    RECORD(rebx_param), F(rebx_param, value), RECORD(rebx_node), F(rebx_node, next),
    {NULL, NULL, NULL, 0, 0},
};

const struct rp_enumerator rp_enumerators[] = {
    {"disk", "power_law", RP_POWER_LAW_DISK}, {"disk", "table", RP_TABULATED_DISK},
    {"disk", "self_similar", RP_SELF_SIMILAR_DISK}, {"disk", "accreting", RP_ACCRETING_DISK},

    {"heating", "ida", RP_IDA_HEATING}, {"heating", "liu", RP_LIU_HEATING},
    {"heating", "irradiation", RP_IRRADIATION_ONLY},

    {"method", "hybrid", RP_HYBRID}, {"method", "direct", RP_DIRECT}, {"method", "ias15", RP_IAS15},

    {"fate", "alive", RP_ALIVE}, {"fate", "accreted", RP_ACCRETED}, {"fate", "inner_edge", RP_INNER_EDGE},
    {"fate", "outer_edge", RP_OUTER_EDGE}, {"fate", "removed", RP_REMOVED},

    {"role", "plain", RP_PLAIN}, {"role", "body", RP_BODY}, {"role", "adopted", RP_ADOPTED},
    {"role", "carried", RP_CARRIED},

    {"flux", "constant", RP_CONSTANT_FLUX}, {"flux", "table", RP_TABULATED_FLUX},
    {"flux", "lambrechts_johansen", RP_LAMBRECHTS_JOHANSEN_FLUX},

    {"isolation", "none", RP_NO_ISOLATION}, {"isolation", "own", RP_OWN_ISOLATION},
    {"isolation", "lambrechts", RP_LAMBRECHTS_ISOLATION}, {"isolation", "bitsch", RP_BITSCH_ISOLATION},

    {"progress", "done", RP_DONE}, {"progress", "unfinished", RP_UNFINISHED}, {"progress", "failed", RP_FAILED},
    {NULL, NULL, 0},
};
/* clang-format on */

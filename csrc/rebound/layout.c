#include "layout.h"

#include "coupling/adding.h"
#include "physics/coagulation.h"
#include "physics/growth.h"
#include "plugin.h"
#include "state/errors.h"
#include "tracks/population.h"
#include "tracks/torque_map.h"

#define TYPE_OF(x) \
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
#define RECORD(record) \
    { #record, "", "", 0, sizeof(struct record) }
#define F(record, name) \
    { #record, #name, TYPE_OF(MEMBER(record, name)), offsetof(struct record, name), sizeof MEMBER(record, name) }
#define GRAIN(record) F(record, grain.stokes), F(record, grain.size), F(record, grain.density)
#define RATES(record, name)                                                                   \
    F(record, name.damping.momentum), F(record, name.damping.e), F(record, name.damping.inc), \
        F(record, name.damping.friction), F(record, name.pebbles), F(record, name.solids), F(record, name.gas)
#define SCHEDULE(name)                                                                                          \
    F(rp_numbers, name.time), F(rp_numbers, name.due), F(rp_numbers, name.began), F(rp_numbers, name.interval), \
        F(rp_numbers, name.scatter), F(rp_numbers, name.flux), F(rp_numbers, name.samples)
#define SUPPLY(X)                                                                                                 \
    X(kind), X(flux), X(metallicity), X(age), X(reservoir), X(ice_fraction), X(snow_temperature), X(snow_radius), \
        X(n_times), X(n_radii), X(includes_traps), X(ends_with_table), X(ring_radius), X(ring_width)
#define SNAPSHOT(X) X(time), X(mass), X(a), X(e), X(inc), X(radius), X(ice), X(gas)
#define IN_SNAPSHOT(name) F(rp_snapshot, name)
#define IN_OUTCOME(name) F(rp_outcome, state.name)
#define IN_SUPPLY(name) F(rp_supply, name)
#define IN_NUMBERS(name) F(rp_numbers, supply.name)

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
    RECORD(rp_coagulation_table), F(rp_coagulation_table, times), F(rp_coagulation_table, log_radii),

    RECORD(rp_gas), F(rp_gas, eta), F(rp_gas, aspect), F(rp_gas, surface_density), F(rp_gas, velocity),
    F(rp_gas, surface_density_slope), F(rp_gas, pressure_slope), F(rp_gas, resolution), F(rp_gas, temperature),
    F(rp_gas, temperature_slope), F(rp_gas, alpha), F(rp_gas, accretion_rate), F(rp_gas, dispersed),

    RECORD(rp_embryo), F(rp_embryo, q), F(rp_embryo, eta), F(rp_embryo, stokes), F(rp_embryo, e), F(rp_embryo, inc),
    F(rp_embryo, radius_ratio), F(rp_embryo, alpha), F(rp_embryo, aspect), F(rp_embryo, q_isolation),
    F(rp_embryo, three_dimensional), F(rp_embryo, vertical_only), F(rp_embryo, fit),

    RECORD(rp_pebble), F(rp_pebble, id), F(rp_pebble, y), F(rp_pebble, t), F(rp_pebble, h), GRAIN(rp_pebble),
    F(rp_pebble, mass), F(rp_pebble, gust), F(rp_pebble, gust_end), F(rp_pebble, random), F(rp_pebble, fingerprint),
    F(rp_pebble, host), F(rp_pebble, body), F(rp_pebble, method), F(rp_pebble, fate), F(rp_pebble, coupled),
    F(rp_pebble, anchor), F(rp_pebble, planar_gusts), F(rp_pebble, species),

    RECORD(rp_member), F(rp_member, serial), F(rp_member, role), F(rp_member, slot), F(rp_member, record),
    F(rp_member, seen),

    RECORD(rp_body), F(rp_body, serial), F(rp_body, index), F(rp_body, heir), F(rp_body, hits), F(rp_body, name),
    F(rp_body, change.kind), F(rp_body, change.gain), F(rp_body, change.state.x), F(rp_body, change.state.v),
    F(rp_body, change.radius), F(rp_body, gap_alpha),
    F(rp_body, mass), F(rp_body, mass_when_announced), F(rp_body, unrounded_mass),

    F(rp_body, first_effect), F(rp_body, n_effects), RATES(rp_body, rates), F(rp_body, isolation_mass),
    F(rp_body, ice_fraction), F(rp_body, feels_drag), F(rp_body, ice), F(rp_body, envelope), F(rp_body, puffiness),
    F(rp_body, regime), F(rp_body, ever_isolated), F(rp_body, doubts), F(rp_body, isolation_time),
    F(rp_body, merger_time), F(rp_body, orbit.a), F(rp_body, orbit.e), F(rp_body, orbit.inc),
    RATES(rp_body, sampled[0]), RATES(rp_body, sampled[1]), RATES(rp_body, applied[0]), RATES(rp_body, applied[1]),

    RECORD(rp_event), F(rp_event, id), F(rp_event, time), F(rp_event, speed), F(rp_event, true_anomaly),
    F(rp_event, mass), F(rp_event, body), F(rp_event, fate),

    RECORD(rp_history_row), F(rp_history_row, time), F(rp_history_row, mass), F(rp_history_row, a),
    F(rp_history_row, e), F(rp_history_row, inc), F(rp_history_row, efficiency), F(rp_history_row, body),
    F(rp_history_row, radius), F(rp_history_row, ice), F(rp_history_row, gas),

    RECORD(rp_source), F(rp_source, radius), F(rp_source, mass), F(rp_source, interval), F(rp_source, wait),
    F(rp_source, remaining), F(rp_source, born), F(rp_source, method), F(rp_source, first_species),
    F(rp_source, n_species),

    RECORD(rp_species), GRAIN(rp_species), F(rp_species, share), F(rp_species, flux), F(rp_species, launched),
    F(rp_species, in_ring),

    RECORD(rp_tally), F(rp_tally, body), F(rp_tally, species), F(rp_tally, count),

    RECORD(rp_supply), SUPPLY(IN_SUPPLY),

    RECORD(rp_attached), F(rp_attached, kind), F(rp_attached, values),
    RECORD(rp_effect), F(rp_effect, name), F(rp_effect, parameters), F(rp_effect, needs), F(rp_effect, references),
    F(rp_effect, doubts),
    RECORD(rp_parameter), F(rp_parameter, name), F(rp_parameter, kind), F(rp_parameter, words), F(rp_parameter, offset),
    F(rp_parameter, low), F(rp_parameter, high),
    RECORD(rp_need), F(rp_need, fields), F(rp_need, when),
    RECORD(rp_reference), F(rp_reference, key), F(rp_reference, authors), F(rp_reference, title),
    F(rp_reference, journal), F(rp_reference, year), F(rp_reference, volume), F(rp_reference, page),
    F(rp_reference, when),

    RECORD(rp_body_row), F(rp_body_row, id), F(rp_body_row, mass), F(rp_body_row, a), F(rp_body_row, e),
    F(rp_body_row, inc), F(rp_body_row, radius), F(rp_body_row, ice), F(rp_body_row, gas), F(rp_body_row, star_mass),
    RECORD(rp_question), F(rp_question, body), F(rp_question, body.id), F(rp_question, gas), F(rp_question, time),
    F(rp_question, function), F(rp_question, mass_rate), F(rp_question, momentum_rate), F(rp_question, e_rate),
    F(rp_question, inc_rate),

    RECORD(rp_snapshot), SNAPSHOT(IN_SNAPSHOT),
    RECORD(rp_outcome), SNAPSHOT(IN_OUTCOME), F(rp_outcome, isolation_time), F(rp_outcome, snowline_time),
    F(rp_outcome, edge_time), F(rp_outcome, doubts), F(rp_outcome, status),
    RECORD(rp_system_inputs), F(rp_system_inputs, star_mass), F(rp_system_inputs, star_radius),
    F(rp_system_inputs, end),
    RECORD(rp_population), F(rp_population, n_systems), F(rp_population, n_embryos), F(rp_population, n_effects),
    F(rp_population, n_times), F(rp_population, first_id), F(rp_population, disks), F(rp_population, supplies),
    F(rp_population, supply_table), F(rp_population, dusts),
    F(rp_population, systems), F(rp_population, effects), F(rp_population, outcomes),
    F(rp_population, times), F(rp_population, snapshots), F(rp_population, questions), F(rp_population, units.length),
    F(rp_population, units.mass), F(rp_population, units.time), F(rp_population, G), F(rp_population, n_questions),
    F(rp_population, evaluations),

    RECORD(rp_torque_map), F(rp_torque_map, disk), F(rp_torque_map, effect), F(rp_torque_map, units.length),
    F(rp_torque_map, units.mass), F(rp_torque_map, units.time), F(rp_torque_map, G), F(rp_torque_map, star_mass),
    F(rp_torque_map, time), F(rp_torque_map, e), F(rp_torque_map, inc), F(rp_torque_map, n_masses),
    F(rp_torque_map, n_radii), F(rp_torque_map, masses), F(rp_torque_map, radii),

    RECORD(rp_numbers), F(rp_numbers, G), F(rp_numbers, units), F(rp_numbers, seed), F(rp_numbers, keep_events),
    F(rp_numbers, interior_frame),
    F(rp_numbers, unsettled), F(rp_numbers, reordered), F(rp_numbers, paused_from), F(rp_numbers, paused_until),
    F(rp_numbers, inner_edge), F(rp_numbers, outer_edge), F(rp_numbers, innermost_launch), F(rp_numbers, next_id),
    F(rp_numbers, next_serial), F(rp_numbers, star_lost), F(rp_numbers, steps), F(rp_numbers, last_step),
    F(rp_numbers, carries_mass), F(rp_numbers, handover_interval), F(rp_numbers, injected), F(rp_numbers, caught),
    F(rp_numbers, lost), SUPPLY(IN_NUMBERS), F(rp_numbers, supplied), F(rp_numbers, accreted),
    F(rp_numbers, passed), F(rp_numbers, blocked), F(rp_numbers, history_interval), F(rp_numbers, next_history),
    F(rp_numbers, warned_of_inactive_planets), F(rp_numbers, warned_of_open_giants),
    F(rp_numbers, warned_off_table), F(rp_numbers, rates_are_fresh), F(rp_numbers, used_sizes),
    F(rp_numbers, effects_time), SCHEDULE(schedules[0]), SCHEDULE(schedules[1]), F(rp_numbers, least_inner_ratio),
    F(rp_numbers, longest_step), F(rp_numbers, gentle_step),
    F(rp_numbers, flow.flux), F(rp_numbers, flow.star_gm), F(rp_numbers, flow.blocked),
    F(rp_numbers, flow.evaporated), F(rp_numbers, supplied_before), F(rp_numbers, evaporated), F(rp_numbers, ice),
    F(rp_numbers, gas), F(rp_numbers, warned_of_coarse_drag),

    F(rp_run, numbers), F(rp_run, members), F(rp_run, bodies), F(rp_run, events), F(rp_run, history),
    F(rp_run, sources), F(rp_run, species), F(rp_run, tallies), F(rp_run, swarm.pebbles),
    F(rp_run, swarm.star_gm), F(rp_run, adopted.pebbles), F(rp_run, adopted.star_gm), F(rp_run, carried),
    F(rp_run, effects), F(rp_run, supply_table), F(rp_run, traps), F(rp_run, units), F(rp_run, ask_python),
    F(rp_run, in_step), F(rp_run, message), F(rp_run, names),

    F(rp_plugin, users.pre), F(rp_plugin, users.post), F(rp_plugin, users.force),
    F(rp_plugin, in_users_hook), F(rp_plugin, has_warned),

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
    F(reb_binarydata_field_descriptor, offset), F(reb_binarydata_field_descriptor, offset_N),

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
    {"flux", "lambrechts_johansen", RP_LAMBRECHTS_JOHANSEN_FLUX}, {"flux", "gas_fraction", RP_GAS_FRACTION_FLUX},
    {"flux", "ring", RP_RING_SUPPLY},

    {"track_status", "waiting", RP_WAITING}, {"track_status", "growing", RP_GROWING},
    {"track_status", "end", RP_AT_END}, {"track_status", "dispersal", RP_DISPERSED},
    {"track_status", "star", RP_IN_STAR}, {"track_status", "outside_disk", RP_LEFT_DISK},
    {"track_status", "unbound", RP_UNBOUND}, {"track_status", "failed", RP_TRACK_FAILED},

    {"population", "done", RP_POPULATION_DONE}, {"population", "unfinished", RP_POPULATION_UNFINISHED},
    {"population", "no_memory", RP_POPULATION_NO_MEMORY},

    {"progress", "done", RP_DONE}, {"progress", "unfinished", RP_UNFINISHED}, {"progress", "failed", RP_FAILED},
    {NULL, NULL, 0},
};
/* clang-format on */

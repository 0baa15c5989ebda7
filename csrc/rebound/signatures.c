#include "signatures.h"

#include "coupling/adding.h"
#include "coupling/history.h"
#include "coupling/present.h"
#include "hooks.h"
#include "interrupts.h"
#include "lifetime.h"
#include "pebbles/builds/builds.h"
#include "pebbles/shearing_box.h"
#include "physics/coagulation.h"
#include "physics/formula_checked.h"
#include "physics/growth.h"
#include "rebound_pebbles.h"
#include "state/bodies.h"
#include "state/events.h"
#include "state/names.h"
#include "step.h"
#include "tracks/population.h"
#include "tracks/torque_map.h"

/* Does not compile unless the function has exactly this type. */
#define S(result, name, ...) {_Generic(&name, result (*)(__VA_ARGS__): #name), #result, #__VA_ARGS__}

/* clang-format off */
const struct rp_signature rp_signatures[] = {
    S(void *, rp_array_extend, struct rp_array *, size_t),

    S(bool, rp_all_within, const double *, size_t, double, double),
    S(void, rp_growth_tracks, size_t, const struct rp_embryo *, size_t, const double *, double *),

    S(double, rp_coagulate, const struct rp_coagulation *, const struct rp_disk *, struct rp_coagulation_table *),
    S(void, rp_disk_profile, const struct rp_disk *, size_t, const int64_t *, const double *, const double *,
      struct rp_gas *),

    S(const struct rp_build *, rp_available_build, size_t),
    S(const char *, rp_target_name, const struct rp_build *),
    S(bool, rp_formula_arrays, const struct rp_build *, const char *, int, const double *const *, unsigned, size_t,
      double *),
    S(void, rp_shearing_box, double, double, double, double, double, size_t, const double *, int8_t *),

    S(void, rp_edges, const struct rp_run *, double *, double *),
    S(bool, rp_make_body, struct rp_run *, size_t),
    S(bool, rp_name_body, struct rp_run *, struct rp_body *, const char *),

    S(bool, rp_add, struct rp_run *, size_t, const double *, const double *, const struct rp_traits *, size_t, int,
      bool),
    S(bool, rp_adopt, struct rp_run *, size_t, const int64_t *, const struct rp_traits *, size_t, int),
    S(bool, rp_read_state, struct rp_run *, struct rp_state_row *),
    S(bool, rp_add_sizes, struct rp_run *, size_t, const double *, const struct rp_traits *, size_t, int, size_t),
    S(bool, rp_drift_velocities, struct rp_run *, double, size_t, const struct rp_traits *, double *),
    S(bool, rp_radial_motions, struct rp_run *, size_t, const struct rp_state *, double *),

    S(int, rp_grow_population, struct rp_population *),
    S(void, rp_free_population, struct rp_population *),
    S(void, rp_map_torque, const struct rp_torque_map *, double *),

    S(bool, rp_write_history, struct rp_run *),
    S(bool, rp_read_bodies, struct rp_run *, struct rp_history_row *),

    S(struct rp_plugin *, rp_create, const struct rp_host *, const struct rp_disk *, const struct rp_build *, int64_t),
    S(void, rp_destroy, struct rp_plugin *),
    S(enum rp_progress, rp_catch_up, struct rp_plugin *),

    S(void, rp_prepare_operators, struct rebx_operator *, struct rebx_operator *),
    S(void, rp_prepare_force, struct rebx_force *),
    S(void, rp_note_force_added, struct rp_plugin *),
    S(void, rp_connect, struct rp_plugin *, struct reb_simulation *, struct rebx_operator *, struct rebx_operator *),
    S(void, rp_claim_callbacks, struct rp_plugin *),
    S(void, rp_end_run, struct rp_plugin *),
    S(bool, rp_has_work, const struct rp_plugin *),
    S(void, rp_share_ctrl_c, const struct rp_host *, bool),
    S(bool, rp_load_by_name, const char *),
    {0},
};

const struct rp_signature rp_formula_signatures[] = {
    S(double, rp_torque, double, double, double, double, double, double, double, double, int),
    S(double, rp_gap_depth, double, double, double),
    S(double, rp_gap_profile, double, double, double, double),
    S(double, rp_gas_accretion_rate, double, double, double, double, double, double, double, double, int),
    S(double, rp_efficiency_2d, double, double, double, double, double, int),
    S(double, rp_efficiency_3d, double, double, double, double, double, double, double, double, int, int),
    S(double, rp_efficiency_calibrated, double, double, double, double, double, double, double, double),
    S(double, rp_efficiency_large_stokes, double, double, double, double),
    S(double, rp_settling_rate_2d, double, double, double, double),
    S(double, rp_ballistic_rate_2d, double, double, double, double, double),
    S(double, rp_saturation, double),
    S(double, rp_circular_velocity, double, double, double),
    S(double, rp_relative_velocity, double, double, double, double),
    S(double, rp_transition_velocity, double, double),
    S(double, rp_transition_mass, double, double),
    S(double, rp_settling_fraction, double, double, double, double),
    S(double, rp_settling_radius, double, double, double, double),
    S(double, rp_ballistic_radius, double, double, double, double, double),
    S(int, rp_regime, double, double, double, double),
    S(double, rp_pebble_scale_height, double, double, double),
    S(double, rp_isolation_mass_lambrechts, double),
    S(double, rp_isolation_mass_bitsch, double, double, double),
    {0},
};
/* clang-format on */

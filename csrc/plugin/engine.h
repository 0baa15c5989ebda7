/* The state of one attached simulation. Only this folder knows REBOUND.
 *
 * Python reads and writes the records and arrays by the field names that layout.c lists. */
#ifndef RP_ENGINE_H
#define RP_ENGINE_H

#include <signal.h>

#include "pebbles/source.h"
#include "pebbles/swarm.h"
#include "physics/migration.h"
#include "physics/supply.h"
#include "reboundx.h"

/* What we need from REBOUND's library, which we do not link against. */
struct rp_host {
    void (*error)(struct reb_simulation *sim, const char *message);
    void (*warning)(struct reb_simulation *sim, const char *message);
    void (*kepler)(struct reb_particle *particle, double gm, double duration, const struct reb_simulation *sim);
    void (*sigint_handler)(int);
    volatile sig_atomic_t *sigint;
};

enum { RP_PLAIN, RP_BODY, RP_ADOPTED, RP_CARRIED };

/* One for each of REBOUND's particles, in order. Serial numbers rise along the list, and
 * identify a particle while its index changes. */
struct rp_member {
    int32_t serial, role;
};

enum { RP_NO_ISOLATION, RP_OWN_ISOLATION, RP_LAMBRECHTS_ISOLATION, RP_BITSCH_ISOLATION };

struct rp_migration {
    int64_t damps, migrates; /* by the disk */
    double edge, edge_width;
    struct rp_rates fixed;
};

struct rp_growth {
    int64_t grows, three_dimensional, vertical_only, isolation;
    double stokes, isolation_mass;
};

/* A particle with mass, or one that an effect names. The record outlives the particle. */
struct rp_body {
    int64_t serial;
    int64_t index; /* in sim->particles; -1 once removed */
    int64_t heir;  /* the serial number of the body that it merged into, or -1 */
    int64_t hits;
    uint64_t name; /* the address of its name; the simulation owns it, also after a removal */
    double mass;   /* when last seen */
    double mass_when_announced;
    double unrounded_mass; /* gains too small to have changed the particle's mass yet */
    struct rp_migration migration;
    struct rp_rates rates;
    double time_kicked; /* how much of the present step's damping is already applied */
    struct rp_growth growth;
    double efficiency;
    struct rp_orbit orbit;
};

struct rp_event {
    int64_t id;
    double time, speed, true_anomaly, mass;
    int32_t body, fate;
};

struct rp_history_row {
    double time, mass, a, e, inc, efficiency;
    int64_t body;
};

/* Every single number that a checkpoint keeps. Pairs are sums for rp_accumulate. */
struct rp_numbers {
    double G;
    int64_t units[3];
    uint64_t seed;
    int64_t keep_events;
    double inner_edge, outer_edge, innermost_launch;

    int64_t next_id, next_serial, star_lost, steps;
    double last_step;
    int64_t carries_mass, used_sizes;
    double handover_interval; /* how long caught mass may wait for its planet */
    double injected[2], caught[2], lost[2];

    struct rp_supply supply;
    double supplied[2], accreted[2], passed[2], blocked[2];
    double history_interval, next_history;
    int64_t warned_off_table;
};

struct rp_engine {
    struct rp_kepler kepler; /* first, so that its callback can find the engine */
    struct rp_host host;
    const struct rp_build *build;
    int64_t n_threads;
    struct rp_disk disk;
    struct rp_numbers numbers;

    struct rp_array members, bodies, events, history, sources, species, flux_knots;
    struct rp_swarm swarm;   /* flies when its window is full, or when someone looks */
    struct rp_swarm adopted; /* the same, or after every step if watched; sorted by host */
    struct rp_array carried; /* pebbles that IAS15 moves; sorted by host */

    struct reb_simulation *sim; /* NULL once disconnected */
    struct rebx_extras *extras;
    struct rebx_operator *operators[2];
    void (*pre_hook)(struct reb_simulation *), (*post_hook)(struct reb_simulation *);
    void (*force_hook)(struct reb_simulation *);
    void (*free_particle_ap)(struct reb_particle *);
    struct reb_integrator integrator;                /* its own callbacks, where we have put ours */
    const unsigned *safe_mode, *keep_unsynchronized; /* NULL if it has no such switch */
    uint64_t *unconverged_steps;                     /* IAS15's count, or NULL */
    int integrator_kind;
    struct sigaction python_sigint;
    bool knows_python_sigint;

    bool in_step, in_integrate, skipping, unpublished;
    double step_start;
    struct rp_array before_span; /* the swarm, if its span may have to be flown again */
    struct rp_array hidden, carried_before, nodes, growers;
    char message[REB_STRING_SIZE_MAX - 2];
};

/* Outcomes of anything that flies. After RP_FAILED, `message` says why. */
enum rp_progress { RP_DONE, RP_UNFINISHED, RP_FAILED };

/* Sets the message, and returns false. */
bool rp_fail(struct rp_engine *engine, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool rp_fail_for_memory(struct rp_engine *engine);

#define RP_EACH(type, item, array) \
    for (type *item = (array).data, *item##_end = item ? item + (array).count : item; item < item##_end; item++)

static inline double rp_star_gm(const struct rp_engine *engine) { return engine->sim->G * engine->sim->particles[0].m; }

static inline struct rp_setting rp_setting_now(const struct rp_engine *engine) {
    return (struct rp_setting){&engine->disk, rp_star_gm(engine), engine->sim->t};
}

static inline struct rp_state rp_relative_to(const struct reb_particle *star, const struct reb_particle *p) {
    return (struct rp_state){{p->x - star->x, p->y - star->y, p->z - star->z},
                             {p->vx - star->vx, p->vy - star->vy, p->vz - star->vz}};
}

static inline struct rp_state rp_about_star(const struct rp_engine *engine, size_t index) {
    return rp_relative_to(engine->sim->particles, engine->sim->particles + index);
}

static inline void rp_place(struct reb_particle *p, const struct reb_particle *origin, const struct rp_state *s) {
    p->x = origin->x + s->x[0];
    p->y = origin->y + s->x[1];
    p->z = origin->z + s->x[2];
    p->vx = origin->vx + s->v[0];
    p->vy = origin->vy + s->v[1];
    p->vz = origin->vz + s->v[2];
}

/* roster.c: who is who. */
bool rp_update_roster(struct rp_engine *engine);
void rp_reindex_bodies(struct rp_engine *engine);
struct rp_body *rp_body_with_serial(const struct rp_engine *engine, int64_t serial);
size_t rp_index_of_serial(const struct rp_engine *engine, int32_t serial);
void rp_note_removal(struct rp_engine *engine, size_t index);

/* events.c: how pebbles end. */
RP_EXPORT void rp_edges(const struct rp_engine *engine, double *inner, double *outer);
bool rp_reserve_events(struct rp_engine *engine, size_t n);
void rp_log_event(struct rp_engine *engine, const struct rp_pebble *pebble, double time);

/* handover.c: caught mass. rp_review_span returns false if it has put the swarm back to fly again. */
void rp_add_mass(struct rp_body *body, struct reb_particle *particle, double mass);
bool rp_prepare_handover(struct rp_engine *engine);
bool rp_review_span(struct rp_engine *engine);
void rp_hand_over(struct rp_engine *engine, const struct rp_pebble *pebble);

/* flights.c: keeping the pebbles up with the bodies. */
bool rp_needs_flight(const struct rp_engine *engine, const struct rp_swarm *flight);
enum rp_progress rp_start_windows(struct rp_engine *engine);
bool rp_record_step(struct rp_engine *engine);
double rp_longest_window(const struct rp_engine *engine);
bool rp_swarm_is_due(const struct rp_engine *engine);
enum rp_progress rp_fly(struct rp_engine *engine, struct rp_swarm *flight);

/* adopted.c: pebbles that stay in sim->particles. */
bool rp_import_edits(struct rp_engine *engine);
bool rp_adopted_may_stay_hidden(const struct rp_engine *engine);
bool rp_hide_adopted(struct rp_engine *engine);
void rp_reveal_adopted(struct rp_engine *engine);
void rp_publish(struct rp_engine *engine);
void rp_take_state(struct rp_engine *engine, struct rp_pebble *pebble, size_t index);

/* carried.c: pebbles that IAS15 moves. */
void rp_add_drag(struct rp_engine *engine, struct reb_particle *particles);
bool rp_prepare_carried(struct rp_engine *engine, double *longest_step);
bool rp_examine_carried(struct rp_engine *engine, double duration);

/* planets.c: migration, damping and growth. */
bool rp_changes_planets(const struct rp_engine *engine);
double rp_longest_damping_step(struct rp_engine *engine, bool adaptive);
void rp_start_damping(struct rp_engine *engine);
bool rp_evolve_planets(struct rp_engine *engine, double duration);

/* integrators.c: what each of REBOUND's integrators needs. */
void rp_recognize_integrator(struct rp_engine *engine);
bool rp_integrator_is_adaptive(const struct rp_engine *engine);
bool rp_accept_integrator(struct rp_engine *engine);
void rp_excuse_iteration(struct rp_engine *engine);
void rp_announce_changes(struct rp_engine *engine);

/* company.c: other forces and operators. */
void rp_order_operators(struct rp_engine *engine, bool between_steps);
bool rp_check_indices(struct rp_engine *engine);

/* step.c: what happens around each of REBOUND's steps. */
bool rp_check_simulation(struct rp_engine *engine);
bool rp_before_step(struct rp_engine *engine);
void rp_after_step(struct rp_engine *engine);
void rp_after_integration(struct rp_engine *engine);

/* hooks.c: where REBOUND calls us. */
void rp_disconnect(struct rp_engine *engine);

#endif

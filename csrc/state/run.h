/* The data of one attached simulation. */
#ifndef RP_RUN_H
#define RP_RUN_H

#include <signal.h>

#include "effects/question.h"
#include "pebbles/source.h"
#include "pebbles/swarm.h"
#include "records.h"
#include "simulation.h"

/* The room that REBOUND has for a message. */
#define RP_MESSAGE_SIZE 254

struct rp_run {
    struct rp_kepler kepler; /* first, so that its callback can find the run */
    struct rp_simulation sim;
    void (*warn)(struct rp_run *run, const char *message);
    void (*forget_particle)(struct rp_run *run, struct rp_particle *particle); /* before we remove it ourselves */
    const volatile sig_atomic_t *sigint;                                       /* counts presses of Ctrl-C */
    bool (*ask_python)(size_t n, struct rp_question *questions);

    const struct rp_build *build;
    int64_t n_threads;
    struct rp_units units;
    struct rp_disk disk;
    struct rp_numbers numbers;

    struct rp_array members, bodies, events, history, sources, species, effects, supply_table;
    struct rp_swarm swarm;   /* flies when its window is full, or when someone looks */
    struct rp_swarm adopted; /* the same, or after every step if watched; sorted by host */
    struct rp_array carried; /* pebbles that IAS15 moves; sorted by host */

    struct rp_array departed; /* members whose particles were removed, until we next look for them */
    struct rp_array names;
    bool has_seen_particles, integrator_has_run;

    bool in_step, in_integrate, unpublished;
    double step_start;
    struct rp_array before_span; /* the swarm, if its span may have to be flown again */
    struct rp_array tallies;     /* in order of body and species */
    struct rp_array gains;
    struct rp_system present; /* of coupling/present.h, with its arrays */
    struct rp_array present_nodes, present_rings, present_gaps, scratch;
    struct rp_array hidden, carried_before, nodes;
    struct rp_array planets, by_distance, inner_bodies, questions, traps;
    double time_kicked; /* how much of the present step's damping is already applied */
    char message[RP_MESSAGE_SIZE];
};

/* Sets up the arrays, and zeroes the rest. */
void rp_run_init(struct rp_run *run);
void rp_run_free(struct rp_run *run);

static inline struct rp_particle *rp_particles(const struct rp_run *run) { return *run->sim.particles; }
static inline size_t rp_count(const struct rp_run *run) { return *run->sim.N; }
static inline double rp_time(const struct rp_run *run) { return *run->sim.t; }
static inline double rp_star_gm(const struct rp_run *run) { return run->numbers.G * rp_particles(run)->m; }

static inline struct rp_state rp_about_star(const struct rp_run *run, size_t index) {
    return rp_relative_to(rp_particles(run), rp_particles(run) + index);
}

#endif

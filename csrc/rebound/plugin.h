/* A run, and how it is tied to REBOUND. Only this folder includes REBOUND's headers. */
#ifndef RP_PLUGIN_H
#define RP_PLUGIN_H

#include "reboundx.h"
#include "state/run.h"

/* What we need from REBOUND's library, which we do not link against. */
struct rp_host {
    void (*error)(struct reb_simulation *sim, const char *message);
    void (*warning)(struct reb_simulation *sim, const char *message);
    void (*kepler)(struct reb_particle *particle, double gm, double duration, const struct reb_simulation *sim);
    void (*sigint_handler)(int);
    volatile sig_atomic_t *sigint;
};

typedef void (*rp_hook)(struct reb_simulation *sim);

struct rp_hooks {
    rp_hook pre, post, force;
};

struct rp_plugin {
    struct rp_run run; /* first, so that one address serves for both */
    struct rp_host host;
    struct reb_simulation *sim; /* NULL once disconnected */
    struct rebx_extras *extras;
    struct rebx_operator *operators[2];
    struct rp_hooks reboundx; /* `force` is NULL until we have one */
    struct rp_hooks users;    /* what the user had set in their place, and we now call */
    void (*free_particle_ap)(struct reb_particle *);

    struct reb_integrator integrator;                /* its own callbacks, where we have put ours */
    const unsigned *safe_mode, *keep_unsynchronized; /* these are NULL if it has no such field */
    const size_t *n_coordinates;
    unsigned *recalculate;
    const double *epsilon;
    uint64_t *unconverged_steps;
    int integrator_kind;

    rp_hook force_by_index;         /* in a step, the forces that must see every particle at its index */
    const void *forces_examined[2]; /* the forces for which `has_users_force` holds */
    bool has_users_force, shown_to_force;

    double undivided_step; /* the user's fixed step, while we take it in parts; else 0 */
    bool was_unwatched;    /* at the last step, so that nobody can have changed anything since */
    bool had_only_effects; /* when the last step began, and no pebbles */
    bool skipping, step_is_taken, in_users_hook, has_warned;
};

#endif

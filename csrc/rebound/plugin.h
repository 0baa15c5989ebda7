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

struct rp_plugin {
    struct rp_run run; /* first, so that one address serves for both */
    struct rp_host host;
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
    bool skipping;
};

#endif

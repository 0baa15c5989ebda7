#include "lifetime.h"

#include "hooks.h"

#define SAME_PLACE(field) (offsetof(struct rp_particle, field) == offsetof(struct reb_particle, field))
_Static_assert(sizeof(struct rp_particle) == sizeof(struct reb_particle) && SAME_PLACE(x) && SAME_PLACE(vx) &&
                   SAME_PLACE(ax) && SAME_PLACE(m) && SAME_PLACE(r) && SAME_PLACE(name) && SAME_PLACE(ap),
               "REBOUND's particle has changed: mend state/simulation.h");
_Static_assert(RP_MESSAGE_SIZE + 2 <= REB_STRING_SIZE_MAX, "REBOUND's messages have become shorter");

static void advance_by_kepler(const struct rp_kepler *self, struct rp_state *state, double gm, double duration) {
    const struct rp_particle origin = {0};
    struct rp_particle particle = {0};
    rp_place(&particle, &origin, state);
    ((const struct rp_plugin *)self)->host.kepler((struct reb_particle *)&particle, gm, duration, NULL);
    *state = rp_relative_to(&origin, &particle);
}

static void warn(struct rp_run *run, const char *message) {
    struct rp_plugin *plugin = (struct rp_plugin *)run;
    plugin->host.warning(plugin->sim, message);
    plugin->has_warned = true;
}

static void forget_particle(struct rp_run *run, struct rp_particle *particle) {
    const struct rp_plugin *plugin = (struct rp_plugin *)run;
    if (plugin->free_particle_ap) plugin->free_particle_ap((struct reb_particle *)particle);
}

struct rp_plugin *rp_create(const struct rp_host *host, const struct rp_disk *disk, const struct rp_build *build,
                            int64_t n_threads) {
    struct rp_plugin *plugin = calloc(1, sizeof *plugin);
    if (!plugin) return NULL;
    plugin->host = *host;
    struct rp_run *run = &plugin->run;
    rp_run_init(run);
    run->kepler.advance = advance_by_kepler;
    run->warn = warn;
    run->forget_particle = forget_particle;
    run->sigint = host->sigint;
    run->build = build;
    run->n_threads = n_threads;
    run->disk = *disk;
    return plugin;
}

void rp_destroy(struct rp_plugin *plugin) {
    rp_disconnect(plugin);
    rp_run_free(&plugin->run);
    free(plugin);
}

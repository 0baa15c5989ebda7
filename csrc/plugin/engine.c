/* An engine's life. */
#include "engine.h"

#include <stdarg.h>

bool rp_fail(struct rp_engine *engine, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(engine->message, sizeof engine->message, format, arguments);
    va_end(arguments);
    return false;
}

bool rp_fail_for_memory(struct rp_engine *engine) { return rp_fail(engine, "not enough memory for the pebbles"); }

static void advance_by_kepler(const struct rp_kepler *self, struct rp_state *state, double gm, double duration) {
    const struct reb_particle origin = {0};
    struct reb_particle particle = {0};
    rp_place(&particle, &origin, state);
    ((const struct rp_engine *)self)->host.kepler(&particle, gm, duration, NULL);
    *state = rp_relative_to(&origin, &particle);
}

RP_EXPORT struct rp_engine *rp_create(const struct rp_host *host, const struct rp_disk *disk,
                                      const struct rp_build *build, int64_t n_threads) {
    struct rp_engine *engine = malloc(sizeof *engine);
    if (!engine) return NULL;
    *engine = (struct rp_engine){
        .kepler = {advance_by_kepler},
        .host = *host,
        .build = build,
        .n_threads = n_threads,
        .disk = *disk,
        .members = RP_ARRAY_OF(struct rp_member),
        .bodies = RP_ARRAY_OF(struct rp_body),
        .events = RP_ARRAY_OF(struct rp_event),
        .history = RP_ARRAY_OF(struct rp_history_row),
        .sources = RP_ARRAY_OF(struct rp_source),
        .species = RP_ARRAY_OF(struct rp_species),
        .flux_knots = RP_ARRAY_OF(struct rp_flux_knot),
        .carried = RP_ARRAY_OF(struct rp_pebble),
        .before_span = RP_ARRAY_OF(struct rp_pebble),
        .hidden = RP_ARRAY_OF(char),
        .carried_before = RP_ARRAY_OF(char),
        .nodes = RP_ARRAY_OF(struct rp_node),
        .growers = RP_ARRAY_OF(char),
    };
    rp_swarm_init(&engine->swarm);
    rp_swarm_init(&engine->adopted);
    return engine;
}

RP_EXPORT void rp_destroy(struct rp_engine *engine) {
    rp_disconnect(engine);
    struct rp_array *arrays[] = {&engine->members,    &engine->bodies,  &engine->events,         &engine->history,
                                 &engine->sources,    &engine->species, &engine->flux_knots,     &engine->carried,
                                 &engine->hidden,     &engine->nodes,   &engine->carried_before, &engine->growers,
                                 &engine->before_span};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) rp_array_free(arrays[i]);
    rp_swarm_free(&engine->swarm);
    rp_swarm_free(&engine->adopted);
    free(engine);
}

/* How pebbles end: the edges and the log. */
#include <math.h>

#include "engine.h"

/* Without an inner edge or a stellar radius, a pebble would take endless steps to reach the star. */
#define INNERMOST 1e-3

void rp_edges(const struct rp_engine *engine, double *inner, double *outer) {
    const struct rp_numbers *numbers = &engine->numbers;
    rp_disk_extent(&engine->disk, inner, outer);
    const double asked = numbers->inner_edge > 0 ? numbers->inner_edge : INNERMOST * numbers->innermost_launch;
    *inner = fmax(fmax(*inner, asked), engine->sim->particles[0].r);
    *outer = fmin(*outer, numbers->outer_edge);
}

bool rp_reserve_events(struct rp_engine *engine, size_t n) {
    return !engine->numbers.keep_events || rp_array_reserve(&engine->events, n) || rp_fail_for_memory(engine);
}

void rp_log_event(struct rp_engine *engine, const struct rp_pebble *pebble, double time) {
    const bool accreted = pebble->fate == RP_ACCRETED;
    if (accreted) rp_body_with_serial(engine, pebble->body)->hits++;
    rp_accumulate(accreted ? engine->numbers.caught : engine->numbers.lost, pebble->mass);
    if (engine->numbers.keep_events)
        *(struct rp_event *)rp_array_extend(&engine->events, 1) =
            (struct rp_event){pebble->id,   time,         pebble->impact.speed, pebble->impact.true_anomaly,
                              pebble->mass, pebble->body, pebble->fate};
}

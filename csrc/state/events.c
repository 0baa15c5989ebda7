#include "events.h"

#include <math.h>
#include <string.h>

#include "bodies.h"
#include "errors.h"

/* Without an inner edge or a stellar radius, a pebble would take endless steps to reach the star. */
#define INNERMOST 1e-3

void rp_edges(const struct rp_run *run, double *inner, double *outer) {
    const struct rp_numbers *numbers = &run->numbers;
    rp_disk_extent(&run->disk, inner, outer);
    const double asked = numbers->inner_edge > 0 ? numbers->inner_edge : INNERMOST * numbers->innermost_launch;
    *inner = fmax(fmax(*inner, asked), rp_particles(run)[0].r);
    *outer = fmin(*outer, numbers->outer_edge);
}

bool rp_reserve_events(struct rp_run *run, size_t n) {
    const size_t most_tallies = run->species.count * (run->bodies.count + 1);
    return (rp_array_reserve(&run->tallies, n < most_tallies ? n : most_tallies) &&
            (!run->numbers.keep_events || rp_array_reserve(&run->events, n))) ||
           rp_fail_for_memory(run);
}

static void tally(struct rp_array *tallies, int64_t body, int64_t species) {
    struct rp_tally *all = tallies->data;
    size_t low = 0;
    for (size_t high = tallies->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (all[middle].body < body || (all[middle].body == body && all[middle].species < species)) low = middle + 1;
        else high = middle;
    }
    if (low == tallies->count || all[low].body != body || all[low].species != species) {
        memmove(all + low + 1, all + low, (tallies->count++ - low) * sizeof *all);
        all[low] = (struct rp_tally){body, species, 0};
    }
    all[low].count++;
}

void rp_log_event(struct rp_run *run, const struct rp_pebble *pebble, double time) {
    const bool accreted = pebble->fate == RP_ACCRETED;
    if (accreted) rp_body_with_serial(run, pebble->body)->hits++;
    if (pebble->species) tally(&run->tallies, accreted ? pebble->body : -1, pebble->species);
    rp_accumulate(accreted ? run->numbers.caught : run->numbers.lost, pebble->mass);
    if (run->numbers.keep_events)
        *(struct rp_event *)rp_array_extend(&run->events, 1) =
            (struct rp_event){pebble->id,   time,         pebble->impact.speed, pebble->impact.true_anomaly,
                              pebble->mass, pebble->body, pebble->fate};
}

#include "mergers.h"

#include <math.h>
#include <stdlib.h>

#include "bodies.h"
#include "errors.h"
#include "matching.h"

static bool is_unclaimed(const struct rp_body *body) {
    return body->change.kind == RP_LEFT && body->heir < 0 && body->mass > 0;
}

static bool may_be_heir(const struct rp_body *body) { return body->index >= 0 && body->change.gain != 0; }

static double separation(const struct rp_body *a, const struct rp_body *b) {
    const struct rp_state gap = rp_difference(&a->change.state, &b->change.state);
    return sqrt(rp_dot(gap.x, gap.x));
}

static bool have_touched(const struct rp_body *a, const struct rp_body *b, double elapsed) {
    const struct rp_state gap = rp_difference(&a->change.state, &b->change.state);
    return separation(a, b) <= 2 * (a->change.radius + b->change.radius + fabs(elapsed) * sqrt(rp_dot(gap.v, gap.v)));
}

static void merge(struct rp_run *run, struct rp_body *survivor, struct rp_body *gone) {
    const double mass = survivor->mass, gain = survivor->change.gain;
    survivor->mass -= gain;
    rp_merge_bodies(run, survivor, gone);
    survivor->mass = mass;
    survivor->change.gain = gain - gone->mass > 1e-6 * gone->mass ? gain - gone->mass : 0;
    survivor->change.kind = RP_MERGED;
}

/* A collision may lose any amount of mass. A merger by hand may join bodies that are far apart, but gives the
 * survivor at least half of what it should. */
bool rp_find_mergers(struct rp_run *run, double elapsed) {
    size_t n = 0;
    RP_EACH(struct rp_body, body, run->bodies) n += is_unclaimed(body);
    if (n == 0) return true;
    struct rp_body **gone = malloc(run->bodies.count * sizeof *gone), **heirs = gone + n;
    if (!gone) return rp_fail_for_memory(run);
    size_t n_gone = 0, n_heirs = 0;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (is_unclaimed(body)) gone[n_gone++] = body;
        else if (may_be_heir(body)) heirs[n_heirs++] = body;
    }

    for (size_t g = 0; g < n_gone; g++) {
        struct rp_body *nearest = NULL;
        for (size_t h = 0; h < n_heirs; h++)
            if (fabs(heirs[h]->change.gain) > 1e-3 * gone[g]->mass && have_touched(heirs[h], gone[g], elapsed) &&
                (!nearest || separation(heirs[h], gone[g]) < separation(nearest, gone[g])))
                nearest = heirs[h];
        if (nearest) merge(run, nearest, gone[g]);
    }

    for (size_t h = 0; h < n_heirs; h++) {
        const double gain = heirs[h]->change.gain;
        struct rp_body *best = NULL;
        double total = 0, least = 0.5;
        for (size_t g = 0; g < n_gone; g++) {
            if (!is_unclaimed(gone[g])) continue;
            total += gone[g]->mass;
            /* Among equal masses, the nearest. */
            const double misfit = fabs(gain / gone[g]->mass - 1) +
                                  1e-6 * rp_relative_gap(heirs[h]->change.state.x, gone[g]->change.state.x);
            if (misfit < least) least = misfit, best = gone[g];
        }
        for (size_t g = 0; g < n_gone; g++)
            if (gone[g] == best || (is_unclaimed(gone[g]) && fabs(gain - total) < 1e-6 * total))
                merge(run, heirs[h], gone[g]);
    }
    free(gone);
    return true;
}

/* Each pass pairs some of those that are left, from the strongest evidence to the weakest. */
#include "matching.h"

#include <math.h>
#include <stdlib.h>

/* How much better than the particle in its own place another must fit. */
#define BENEFIT_OF_DOUBT 100
/* In a crowd, the search is narrowed to about this many neighbours. */
#define CROWD 50
/* The search for two parents of one particle is cubic, and is left out beyond this many trials. */
#define MOST_TRIALS 1e7

typedef struct rp_candidate candidate;

/* How badly two fit; infinite if they are not the same particle. */
typedef double misfit(const candidate *was, const candidate *is);

struct entry {
    double key;
    ptrdiff_t position;
    bool is_after;
};

static double length(const double x[3]) { return sqrt(rp_dot(x, x)); }

double rp_relative_gap(const double from[3], const double to[3]) {
    const double gap[3] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
    return rp_dot(gap, gap) == 0 ? 0 : length(gap) / length(from);
}

static double moved(const candidate *was, const candidate *is) { return rp_relative_gap(was->state.x, is->state.x); }
static double kicked(const candidate *was, const candidate *is) { return rp_relative_gap(was->state.v, is->state.v); }
static bool agree(double a, double b) { return fabs(a - b) <= RP_SAME * fabs(a); }
static bool is_free(const candidate *one) { return one->partner == RP_NOBODY && !one->only_by_name; }

static void pair(struct rp_matching *m, ptrdiff_t before, ptrdiff_t after, bool tentative) {
    m->before[before].partner = after;
    m->before[before].tentative = tentative;
    m->after[after].partner = before;
}

static double unchanged(const candidate *was, const candidate *is) {
    const bool same = was->name == is->name && agree(was->mass, is->mass);
    return same && moved(was, is) <= RP_SAME && kicked(was, is) <= RP_SAME ? 0 : INFINITY;
}

static double kicked_weighed_or_renamed(const candidate *was, const candidate *is) {
    const bool known = was->name == is->name || agree(was->mass, is->mass);
    return known && !(was->is_pebble && is->mass != 0) && moved(was, is) <= RP_SAME ? 0 : INFINITY;
}

static double at_the_same_spot(const candidate *was, const candidate *is) {
    return agree(was->mass, is->mass) && moved(was, is) <= RP_SAME ? fmin(kicked(was, is), 1) : INFINITY;
}

/* A fresh body on the orbit of one that was removed would look like this too, so those are left out. */
static double rotated(const candidate *was, const candidate *is) {
    const bool same = was->neighbour != RP_NOBODY && was->name == is->name && agree(was->mass, is->mass);
    return same && agree(length(was->state.x), length(is->state.x)) && agree(length(was->state.v), length(is->state.v))
               ? 0
               : INFINITY;
}

/* A particle with under half of the mass is a fragment. */
static double nearby(const candidate *was, const candidate *is) {
    if (!(moved(was, is) <= RP_NEAR) || is->mass < was->mass / 2 || (was->mass == 0) != (is->mass == 0))
        return INFINITY;
    return moved(was, is) + (was->mass > 0 ? fabs(log(is->mass / was->mass)) : 0);
}

static void pair_in_place(struct rp_matching *m, misfit *measure) {
    for (size_t i = 0; i < m->n_before; i++) {
        const candidate *was = m->before + i;
        if (is_free(was) && was->neighbour != RP_NOBODY && is_free(m->after + was->neighbour) &&
            measure(was, m->after + was->neighbour) == 0)
            pair(m, (ptrdiff_t)i, was->neighbour, false);
    }
}

static int compare_entries(const void *a, const void *b) {
    const struct entry *first = a, *second = b;
    if (first->key != second->key) return first->key < second->key ? -1 : 1;
    if (first->is_after != second->is_after) return first->is_after - second->is_after;
    return first->position < second->position ? -1 : 1;
}

/* A direction that no ring or grid is likely to share. */
static double along_a_slant(const candidate *one) {
    return 0.6123 * one->state.x[0] + 0.5291 * one->state.x[1] + 0.5874 * one->state.x[2];
}

static double distance_from_star(const candidate *one) { return length(one->state.x); }

/* Looks for each one's best fit among those whose key lies within `reach` of its own, in units of its distance. */
static void pair_by_state(struct rp_matching *m, struct entry *entries, double key(const candidate *), double reach,
                          misfit *measure, bool tentative) {
    size_t n = 0;
    for (size_t j = 0; j < m->n_after; j++)
        if (is_free(m->after + j) && isfinite(key(m->after + j)))
            entries[n++] = (struct entry){key(m->after + j), (ptrdiff_t)j, true};
    qsort(entries, n, sizeof *entries, compare_entries);
    if (n > 0) reach = fmin(reach, CROWD / (double)n);
    for (size_t i = 0; i < m->n_before && n > 0; i++) {
        const candidate *was = m->before + i;
        if (!is_free(was)) continue;
        const double width = reach * distance_from_star(was), low = key(was) - width, high = key(was) + width;
        size_t first = 0;
        for (size_t count = n; count > 1; count -= count / 2)
            if (entries[first + count / 2].key < low) first += count / 2;
        ptrdiff_t best = RP_NOBODY;
        double least = INFINITY;
        for (const struct entry *e = entries + first; e < entries + n && e->key <= high && least > 0; e++) {
            if (!is_free(m->after + e->position)) continue;
            const double fit =
                measure(was, m->after + e->position) / (e->position == was->neighbour ? BENEFIT_OF_DOUBT : 1);
            if (fit < least) least = fit, best = e->position;
        }
        if (best != RP_NOBODY) pair(m, (ptrdiff_t)i, best, tentative);
    }
}

static double name_of(const candidate *one) { return (double)one->name; }
static double mass_of(const candidate *one) { return one->only_by_name ? 0 : one->mass; }

/* Pairs two with a positive key that nobody else has or had. */
static void pair_by_unique(struct rp_matching *m, struct entry *entries, double key(const candidate *),
                           bool tentative) {
    size_t n = 0;
    for (size_t i = 0; i < m->n_before; i++)
        if (key(m->before + i) > 0) entries[n++] = (struct entry){key(m->before + i), (ptrdiff_t)i, false};
    for (size_t j = 0; j < m->n_after; j++)
        if (key(m->after + j) > 0) entries[n++] = (struct entry){key(m->after + j), (ptrdiff_t)j, true};
    qsort(entries, n, sizeof *entries, compare_entries);
    for (size_t first = 0, end; first < n; first = end) {
        for (end = first + 1; end < n && entries[end].key == entries[first].key;) end++;
        if (end - first != 2 || entries[first].is_after || !entries[first + 1].is_after) continue;
        const candidate *was = m->before + entries[first].position, *is = m->after + entries[first + 1].position;
        if (was->partner == RP_NOBODY && is->partner == RP_NOBODY && !(was->is_pebble && is->mass != 0))
            pair(m, entries[first].position, entries[first + 1].position, tentative);
    }
}

/* Weak evidence must not put a particle out of its place with nowhere to go: more likely, that one was edited.
 * Only a massless one gives way, to a body that it has swallowed. */
static void undo_evictions(struct rp_matching *m) {
    for (size_t i = 0; i < m->n_before; i++) {
        for (candidate *evicted = m->before + i; is_free(evicted) && evicted->neighbour != RP_NOBODY;) {
            candidate *place = m->after + evicted->neighbour;
            if (is_free(place) || !m->before[place->partner].tentative || (evicted->mass == 0 && place->mass > 0))
                break;
            evicted = m->before + place->partner;
            evicted->partner = place->partner = RP_NOBODY;
        }
    }
    for (size_t i = 0; i < m->n_before; i++) m->before[i].tentative = false;
}

/* What is left in a particle's place, or in the place that an exchange has left for it, is that particle,
 * unless both its name and its position or mass are another's. */
static void pair_by_place(struct rp_matching *m) {
    for (size_t i = 0; i < m->n_before; i++) {
        const candidate *was = m->before + i;
        if (!is_free(was)) continue;
        ptrdiff_t place = was->neighbour;
        while (place != RP_NOBODY && !is_free(m->after + place)) place = m->before[m->after[place].partner].neighbour;
        if (place == RP_NOBODY) continue;
        const candidate *is = m->after + place;
        const bool renamed = was->name && is->name && was->name != is->name;
        if (!renamed || m->elapsed != 0 || moved(was, is) <= RP_NEAR) pair(m, (ptrdiff_t)i, place, false);
    }
}

/* A perfect merger may be anywhere. One that has lost mass must be at its parents' centre of mass. */
static double merger_misfit(const candidate *a, const candidate *b, const candidate *is, double elapsed) {
    const double total = a->mass + b->mass, lost = fabs(1 - is->mass / total);
    double centre[3];
    for (int k = 0; k < 3; k++) centre[k] = (a->mass * a->state.x[k] + b->mass * b->state.x[k]) / total;
    const double offset = rp_relative_gap(centre, is->state.x);
    if (lost < 1e-6) return offset / (1 + offset);
    const double allowed = RP_NEAR + 2 * fabs(elapsed) * length(a->state.v) / length(centre);
    return lost < 0.5 && offset <= allowed ? 1 + lost + offset : INFINITY;
}

/* A particle that stands for several continues the heaviest of them. */
static void pair_mergers(struct rp_matching *m, struct entry *parents) {
    size_t n = 0, children = 0;
    for (size_t i = 0; i < m->n_before; i++)
        if (is_free(m->before + i) && m->before[i].mass > 0)
            parents[n++] = (struct entry){-m->before[i].mass, (ptrdiff_t)i, false};
    for (size_t j = 0; j < m->n_after; j++) children += is_free(m->after + j) && m->after[j].mass > 0;
    if (n < 2 || (double)n * (double)n * (double)children > MOST_TRIALS) return;
    qsort(parents, n, sizeof *parents, compare_entries);
    double total = 0;
    for (size_t a = 0; a < n; a++) total -= parents[a].key;
    for (size_t j = 0; j < m->n_after; j++) {
        const candidate *is = m->after + j;
        if (!is_free(is) || !(is->mass > 0)) continue;
        const bool of_all = is_free(m->before + parents->position) && agree(total, is->mass);
        ptrdiff_t best = of_all ? parents->position : RP_NOBODY;
        double least = of_all ? 0 : INFINITY;
        for (size_t a = 0; a < n; a++) {
            for (size_t b = a + 1; b < n; b++) {
                const candidate *heavier = m->before + parents[a].position, *lighter = m->before + parents[b].position;
                if (!is_free(heavier) || !is_free(lighter)) continue;
                const double fit = merger_misfit(heavier, lighter, is, m->elapsed);
                if (fit < least) least = fit, best = parents[a].position;
            }
        }
        if (best != RP_NOBODY) pair(m, best, (ptrdiff_t)j, false);
    }
}

static bool has_free(const candidate *list, size_t n) {
    for (size_t i = 0; i < n; i++)
        if (list[i].partner == RP_NOBODY) return true;
    return false;
}

static bool is_open(const struct rp_matching *m) {
    return has_free(m->before, m->n_before) && has_free(m->after, m->n_after);
}

bool rp_match(struct rp_matching *m) {
    if (!is_open(m)) return true;
    struct entry *entries = malloc((m->n_before + m->n_after) * sizeof *entries);
    if (!entries) return false;
    const bool by_state = m->elapsed == 0;
    if (by_state) {
        pair_in_place(m, unchanged);
        pair_by_state(m, entries, along_a_slant, RP_SAME, unchanged, false);
        pair_in_place(m, kicked_weighed_or_renamed);
    }
    if (is_open(m)) pair_by_unique(m, entries, name_of, false);
    if (is_open(m) && by_state) {
        pair_by_state(m, entries, along_a_slant, RP_SAME, at_the_same_spot, false);
        pair_in_place(m, rotated);
        pair_by_state(m, entries, distance_from_star, RP_SAME, rotated, true);
    }
    if (is_open(m)) pair_by_unique(m, entries, mass_of, true);
    if (is_open(m) && by_state) pair_by_state(m, entries, along_a_slant, RP_NEAR, nearby, true);
    undo_evictions(m);
    pair_by_place(m);
    pair_mergers(m, entries);
    free(entries);
    return true;
}

#include "edits.h"

#include <math.h>
#include <stdlib.h>

#include "bodies.h"
#include "doubts.h"
#include "errors.h"
#include "events.h"
#include "mergers.h"
#include "names.h"
#include "sightings.h"

/* REBOUND's queue holds ten messages. */
#define MOST_WARNINGS 4

/* Who each of the matching's `before` was. */
struct former {
    struct rp_member member;
    struct rp_pebble *pebble;
};

static bool is_pebble(const struct rp_member *member) {
    return member->role == RP_ADOPTED || member->role == RP_CARRIED;
}

/* The name is hashed only if it is another than was seen. */
static uint64_t name_now(const struct rp_run *run, size_t index) {
    const struct rp_member *member = rp_members(run) + index;
    const char *name = rp_particles(run)[index].name;
    return name == member->seen.name ? member->seen.name_hash : rp_hash_of_name(name);
}

static const struct rp_member *former_star(const struct rp_run *run) {
    RP_EACH(struct rp_member, member, run->departed)
        if (member->serial == 0) return member;
    return rp_members(run);
}

static bool is_at(const struct rp_run *run, size_t index, const struct rp_member *member) {
    const struct rp_particle *p = rp_particles(run) + index;
    return rp_relative_gap(member->seen.state.x, (const double[]){p->x, p->y, p->z}) <= RP_SAME;
}

/* However it has been edited, unless it is plainly one of the others. */
static bool may_be_star(const struct rp_run *run, size_t index, const struct rp_member *star) {
    if (star->serial < 0 || is_at(run, index, star)) return true;
    const double mass = rp_particles(run)[index].m;
    const uint64_t name = name_now(run, index);
    const struct rp_array *lists[] = {&run->members, &run->departed};
    for (int k = 0; k < 2; k++) {
        RP_EACH(struct rp_member, other, *lists[k]) {
            if (other->serial <= 0) continue;
            if (is_at(run, index, other) || (mass != star->seen.mass && mass == other->seen.mass)) return false;
            if (name && name != star->seen.name_hash && name == other->seen.name_hash) return false;
        }
    }
    return true;
}

static bool check_star(struct rp_run *run, const struct rp_member *star) {
    if (rp_count(run) == 0 || !may_be_star(run, 0, star)) {
        for (size_t i = 1; i < rp_count(run); i++)
            if (rp_particles(run)[i].m == star->seen.mass && may_be_star(run, i, star))
                return rp_fail(run, "the star is now %s, but the disk goes round particle 0: put it back there",
                               rp_label_of(run, i).text);
        return rp_fail(run,
                       "the star (particle 0) was removed: put it back, or detach the pebbles to go on without it");
    }
    const struct rp_particle *p = rp_particles(run);
    if (p->m > 0 && isfinite(p->m + p->x + p->y + p->z + p->vx + p->vy + p->vz)) return true;
    return rp_fail(run, "the star (particle 0) needs a positive mass and a finite state");
}

static int compare_hosts(const void *a, const void *b) {
    return ((const struct rp_pebble *)a)->host - ((const struct rp_pebble *)b)->host;
}

/* NULL also if the pebble has ended, and its particle is yet to be removed. */
static struct rp_pebble *pebble_of(const struct rp_run *run, const struct rp_member *member) {
    const struct rp_array *pebbles = member->role == RP_CARRIED ? &run->carried : &run->adopted.pebbles;
    const struct rp_pebble key = {.host = member->slot};
    if (!is_pebble(member) || pebbles->count == 0) return NULL;
    return bsearch(&key, pebbles->data, pebbles->count, sizeof key, compare_hosts);
}

static struct rp_candidate *list_former(const struct rp_run *run, struct rp_matching *m, struct former *formers,
                                        const struct rp_member *member, const struct rp_member *star) {
    formers[m->n_before] = (struct former){*member, pebble_of(run, member)};
    m->before[m->n_before] = (struct rp_candidate){.state = rp_difference(&member->seen.state, &star->seen.state),
                                                   .mass = member->seen.mass,
                                                   .name = member->seen.name_hash,
                                                   .neighbour = RP_NOBODY,
                                                   .partner = RP_NOBODY,
                                                   .is_pebble = is_pebble(member)};
    return m->before + m->n_before++;
}

/* The star is in neither list, so particle i is at i - 1 in `after`. */
static void list_candidates(const struct rp_run *run, struct rp_matching *m, struct former *formers,
                            const struct rp_member *star) {
    for (size_t i = 1; i < rp_count(run); i++) {
        const struct rp_member *member = rp_members(run) + i;
        struct rp_candidate *is = m->after + m->n_after++;
        *is = (struct rp_candidate){.state = rp_about_star(run, i),
                                    .mass = rp_particles(run)[i].m,
                                    .name = name_now(run, i),
                                    .neighbour = RP_NOBODY,
                                    .partner = RP_NOBODY};
        if (member->serial <= 0) continue;
        struct rp_candidate *was = list_former(run, m, formers, member, star);
        was->neighbour = is - m->after, is->neighbour = was - m->before;
        if (rp_is_as_seen(run, i)) was->partner = was->neighbour, is->partner = is->neighbour;
    }
    /* Once the star has been removed and put back, the first member may be another's. */
    if (rp_members(run)->serial > 0) list_former(run, m, formers, rp_members(run), star);
    RP_EACH(struct rp_member, member, run->departed)
        if (member->serial > 0) list_former(run, m, formers, member, star);
    RP_EACH(struct rp_body, body, run->bodies) {
        const bool recent = body->change.kind == RP_LEFT && body->heir < 0;
        if (body->index >= 0 || body->change.kind == RP_DEPARTING || !(recent || body->name)) continue;
        const struct rp_member member = {.serial = (int32_t)body->serial,
                                         .role = RP_BODY,
                                         .record = (int32_t)(body - rp_bodies(run)),
                                         .seen = {.mass = body->mass,
                                                  .radius = body->change.radius,
                                                  .name_hash = rp_hash_of_name(rp_name_of(run, body))}};
        struct rp_candidate *was = list_former(run, m, formers, &member, star);
        was->state = body->change.state;
        was->only_by_name = !recent;
    }
}

static bool check_particles(struct rp_run *run, const struct rp_matching *m, const struct former *formers) {
    for (size_t i = 1; i < rp_count(run); i++) {
        const ptrdiff_t partner = m->after[i - 1].partner;
        const struct rp_member *member = partner == RP_NOBODY ? NULL : &formers[partner].member;
        const struct rp_particle *p = rp_particles(run) + i;
        if (p->m == 0 && !(member && member->role == RP_BODY)) continue;
        if (member && is_pebble(member))
            return rp_fail(run, "%s is an adopted pebble, and must stay massless", rp_label_of(run, i).text);
        if (!rp_check_body(run, i)) return false;
    }
    return true;
}

static void remove_ended(struct rp_array *pebbles) {
    struct rp_pebble *all = pebbles->data;
    size_t kept = 0;
    RP_EACH(struct rp_pebble, pebble, *pebbles)
        if (pebble->fate != RP_REMOVED) all[kept++] = *pebble;
    pebbles->count = kept;
    if (kept) qsort(all, kept, sizeof *all, compare_hosts);
}

static void rehouse_pebbles(struct rp_run *run, const struct rp_matching *m, const struct former *formers) {
    bool changed = false;
    for (size_t i = 0; i < m->n_before; i++) {
        struct rp_pebble *pebble = formers[i].pebble;
        const struct rp_candidate *was = m->before + i;
        if (!pebble || (was->partner == was->neighbour && was->partner != RP_NOBODY)) continue;
        changed = true;
        if (was->partner != RP_NOBODY) {
            pebble->host = rp_members(run)[was->partner + 1].slot;
            continue;
        }
        /* After Ctrl-C, it may have met another fate in a span that is still open. */
        const bool alive = pebble->fate == RP_ALIVE;
        if (alive) pebble->fate = RP_REMOVED, pebble->impact = (struct rp_impact){0};
        rp_log_event(run, pebble, alive ? rp_time(run) : run->adopted.span.start + pebble->t);
        pebble->fate = RP_REMOVED;
    }
    if (!changed) return;
    remove_ended(&run->adopted.pebbles);
    remove_ended(&run->carried);
    run->adopted.first_flying = 0;
}

static void note_state(struct rp_body *body, const struct rp_candidate *was, const struct former *former) {
    body->change.state = was->state;
    body->change.radius = former->member.seen.radius;
}

static bool seat(struct rp_run *run, size_t index, const struct rp_matching *m, const struct former *formers) {
    struct rp_member *member = rp_members(run) + index;
    const struct rp_candidate *is = m->after + index - 1;
    const bool is_new = is->partner == RP_NOBODY, in_place = !is_new && is->partner == is->neighbour;
    if (is_new) {
        member->serial = member->serial < 0 ? member->slot : (int32_t)run->numbers.next_serial++;
        member->role = RP_PLAIN;
    } else {
        const struct rp_member *former = &formers[is->partner].member;
        member->serial = former->serial, member->role = former->role, member->record = former->record;
    }
    run->numbers.reordered |= !is_new && !in_place;
    if (member->role != RP_BODY && is->mass == 0) return true;
    if (!rp_make_body(run, index)) return false;

    struct rp_body *body = rp_bodies(run) + member->record;
    if (is_new) {
        body->change.kind = former_star(run)->serial == 0 ? RP_ARRIVED : RP_SETTLED; /* not when attaching */
        rp_note_bodies_changed(run);
        return true;
    }
    const struct rp_candidate *was = m->before + is->partner;
    if (body->index < 0) body->change.kind = RP_SETTLED, body->heir = -1, rp_note_bodies_changed(run);
    if (rp_is_disturbed(&was->state, &is->state, was->mass, is->mass, m->elapsed)) rp_note_bodies_changed(run);
    if (is->mass != was->mass && body->change.gain == 0) note_state(body, was, formers + is->partner);
    if (!was->only_by_name) body->change.gain += is->mass - was->mass;
    body->index = (int64_t)index;
    rp_shed(body, body->mass, body->mass - is->mass);
    body->mass = is->mass;
    return rp_name_body(run, body, rp_particles(run)[index].name);
}

static bool commit(struct rp_run *run, const struct rp_matching *m, const struct former *formers) {
    rehouse_pebbles(run, m, formers);
    for (size_t i = 0; i < m->n_before; i++) {
        const struct rp_candidate *was = m->before + i;
        if (formers[i].member.role != RP_BODY || was->partner != RP_NOBODY || was->only_by_name) continue;
        struct rp_body *body = rp_bodies(run) + formers[i].member.record;
        body->index = -1;
        body->change.kind = RP_LEFT;
        body->change.gain = 0;
        note_state(body, was, formers + i);
        rp_note_bodies_changed(run);
    }
    bool sound = true;
    for (size_t i = 1; i < rp_count(run) && sound; i++) sound = seat(run, i, m, formers);
    rp_members(run)->serial = 0, rp_members(run)->role = RP_PLAIN;
    run->departed.count = 0;
    run->numbers.unsettled = true;
    run->numbers.star_lost |= !sound; /* some particles have no record */
    if (!sound || !rp_find_mergers(run, m->elapsed)) return false;

    for (size_t i = 0, warned = 0; i < m->n_before && warned < MOST_WARNINGS; i++)
        if (formers[i].member.role == RP_BODY)
            warned += rp_doubt_body(run, rp_bodies(run) + formers[i].member.record, m, i);
    return true;
}

bool rp_follow_edits(struct rp_run *run) {
    const struct rp_member *star = former_star(run);
    if (!check_star(run, star)) return false;
    const size_t most = rp_count(run) + run->departed.count + run->bodies.count;
    struct rp_matching m = {.before = malloc(most * sizeof *m.before),
                            .after = malloc(rp_count(run) * sizeof *m.after),
                            .elapsed = rp_time_unseen(run)};
    struct former *formers = malloc(most * sizeof *formers);
    bool sound = m.before && m.after && formers;
    if (sound) list_candidates(run, &m, formers, star);
    sound = (sound && rp_match(&m)) || rp_fail_for_memory(run);
    const size_t n_pebbles = run->adopted.pebbles.count + run->carried.count;
    sound = sound && check_particles(run, &m, formers) && rp_reserve_events(run, n_pebbles) && commit(run, &m, formers);
    free(m.before);
    free(m.after);
    free(formers);
    return sound;
}

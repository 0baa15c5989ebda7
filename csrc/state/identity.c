#include "identity.h"

#include <math.h>
#include <string.h>

#include "doubts.h"
#include "edits.h"
#include "errors.h"
#include "mergers.h"
#include "sightings.h"

static void depart(struct rp_run *run, const struct rp_member *member) {
    if (member->serial < 0) return;
    if (member->role == RP_BODY) {
        rp_bodies(run)[member->record].index = -1;
        rp_bodies(run)[member->record].change.kind = RP_DEPARTING;
    }
    struct rp_member *copy = rp_array_extend(&run->departed, 1);
    if (copy) *copy = *member;
    else run->numbers.star_lost = true;
}

void rp_note_truncation(struct rp_run *run, size_t count) {
    if (count >= run->members.count) return;
    for (size_t i = count; i < run->members.count; i++) depart(run, rp_members(run) + i);
    run->members.count = count;
}

/* Freeing a simulation also leads here, for each particle from the star on. So the star takes all with it, and
 * those that are still there are recognized later. */
void rp_note_removal(struct rp_run *run, size_t index) {
    rp_note_truncation(run, index == 0 && run->hidden.count == 0 ? 0 : rp_count(run) + 1);
    if (index >= run->members.count) return;
    depart(run, rp_members(run) + index);
    rp_array_erase(&run->members, index);
    if (index < run->members.count) rp_reindex_bodies(run);
}

static bool enrol_newcomers(struct rp_run *run) {
    if (run->numbers.next_serial + 2 * (double)rp_count(run) > INT32_MAX)
        return rp_fail(run, "over two billion particles have been added to the simulation, and ids have run out");
    while (run->members.count < rp_count(run)) {
        struct rp_member *member = rp_array_extend(&run->members, 1);
        if (!member) return rp_fail_for_memory(run);
        *member = (struct rp_member){.serial = -1, .slot = (int32_t)run->numbers.next_serial++, .seen.mass = NAN};
    }
    return true;
}

/* A checkpoint holds the members of particles that have not been edited, but neither links nor sightings. */
static void recall(struct rp_run *run) {
    RP_EACH(struct rp_member, member, run->members) member->seen = (struct rp_sighting){0};
    RP_EACH(struct rp_body, body, run->bodies)
        if (body->index >= 0) rp_members(run)[body->index].record = (int32_t)(body - rp_bodies(run));
    rp_remember_particles(run);
    run->has_seen_particles = true;
}

static uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* Others' operators may nudge every particle at every step, which must not cost a search. */
static bool accept_nudges(struct rp_run *run) {
    const struct rp_member *members = rp_members(run);
    const double elapsed = rp_time_unseen(run);
    uint64_t checksum = 0;
    bool any_moved = false;
    for (size_t i = 0; i < rp_count(run); i++) {
        const struct rp_sighting *seen = &members[i].seen;
        const struct rp_particle *p = rp_particles(run) + i;
        const struct rp_state was = rp_difference(&seen->state, &members->seen.state), is = rp_about_star(run, i);
        if (p->name != seen->name || rp_is_disturbed(&was, &is, seen->mass, p->m, elapsed)) return false;
        if ((i == 0 || p->m != 0 || members[i].role == RP_BODY) && !rp_check_body(run, i)) return false;
        checksum += bits_of(p->x) + 3 * bits_of(p->y) - bits_of(seen->state.x[0]) - 3 * bits_of(seen->state.x[1]);
        any_moved |= p->x != seen->state.x[0] || p->y != seen->state.x[1];
    }
    if (any_moved && checksum == 0) return false; /* close neighbours have changed places */
    RP_EACH(struct rp_body, body, run->bodies) {
        if (body->index < 0) continue;
        const struct rp_sighting *seen = &members[body->index].seen;
        rp_shed(body, body->mass, body->mass - rp_particles(run)[body->index].m);
        body->mass = rp_particles(run)[body->index].m;
        if (body->mass == seen->mass) continue;
        if (body->change.gain == 0) body->change.state = rp_difference(&seen->state, &members->seen.state);
        body->change.radius = seen->radius;
        body->change.gain += body->mass - seen->mass;
        run->numbers.unsettled = true;
    }
    return true;
}

bool rp_identify_particles(struct rp_run *run) {
    if (run->numbers.star_lost) return rp_fail(run, "we have lost track of the particles, for lack of memory: detach");
    if (!run->has_seen_particles) recall(run);
    rp_note_truncation(run, rp_count(run));
    const size_t n = run->members.count;
    const bool same_count =
        n > 0 && n == rp_count(run) && run->departed.count == 0 && rp_members(run)[n - 1].serial >= 0;
    if (same_count) {
        size_t i = 0;
        while (i < n && rp_is_as_seen(run, i)) i++;
        if (i == n) return true;
    }
    const bool nudged = same_count && accept_nudges(run);
    if (!nudged && !(enrol_newcomers(run) && rp_follow_edits(run))) return false;
    rp_remember_particles(run);
    return !nudged || !run->numbers.unsettled || rp_find_mergers(run, 0);
}

void rp_settle_identities(struct rp_run *run) {
    if (!run->numbers.unsettled) return;
    rp_doubt_newcomers(run);
    RP_EACH(struct rp_body, body, run->bodies) body->change = (struct rp_change){0};
    run->numbers.unsettled = false;
}

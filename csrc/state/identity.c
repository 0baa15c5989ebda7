#include "identity.h"

#include <math.h>

#include "bodies.h"
#include "errors.h"
#include "events.h"

static bool enrol_up_to(struct rp_run *run, size_t count) {
    while (run->members.count < count) {
        struct rp_member *member = rp_array_extend(&run->members, 1);
        if (!member) return rp_fail_for_memory(run);
        *member = (struct rp_member){(int32_t)run->numbers.next_serial++, RP_PLAIN};
    }
    return true;
}

bool rp_identify_particles(struct rp_run *run) {
    if (!enrol_up_to(run, rp_count(run))) return false;
    for (size_t i = 1; i < rp_count(run); i++) {
        const int role = rp_members(run)[i].role;
        if (rp_particles(run)[i].m == 0 || role == RP_BODY) continue;
        if (role != RP_PLAIN) return rp_fail(run, "particle %zu is an adopted pebble, and must stay massless", i);
        if (!rp_make_body(run, i)) return false;
    }
    RP_EACH(struct rp_body, body, run->bodies) {
        if (body->index < 0) continue;
        const struct rp_particle *p = rp_particles(run) + body->index;
        if (!isfinite(p->x + p->y + p->z + p->vx + p->vy + p->vz + p->m + p->r) || p->m < 0 || p->r < 0)
            return rp_fail(run, "particle %lld has a negative mass or radius, or a state that is not finite",
                           (long long)body->index);
        if (p->m > 0 && p->x == rp_particles(run)->x && p->y == rp_particles(run)->y && p->z == rp_particles(run)->z)
            return rp_fail(run, "particle %lld is at the star's position", (long long)body->index);
        body->mass = p->m;
        body->name = (uintptr_t)p->name;
    }
    return true;
}

/* A merger shows as another body's gaining the removed one's mass. REBOUND keeps the lower
 * index, whichever is heavier, so the heavier body's effects pass to a survivor without any. */
static void find_heir(struct rp_run *run, struct rp_body *gone) {
    RP_EACH(struct rp_body, body, run->bodies) {
        if (body == gone || body->index < 0) continue;
        const double mass = rp_particles(run)[body->index].m;
        if (!(fabs(mass - body->mass - gone->mass) < 0.5 * gone->mass)) continue;
        rp_merge_bodies(run, body, gone);
        body->mass = mass;
        return;
    }
}

/* A massless particle that has swallowed a body has that body's mass, but is not yet known as one. */
static void promote_survivor(struct rp_run *run, size_t gone, size_t n_known) {
    const double mass = rp_body_with_serial(run, rp_members(run)[gone].serial)->mass;
    for (size_t i = 1; i < n_known && mass > 0; i++) {
        if (rp_members(run)[i].role != RP_PLAIN || fabs(rp_particles(run)[i].m - mass) > 1e-9 * mass) continue;
        if (rp_make_body(run, i)) rp_body_with_serial(run, rp_members(run)[i].serial)->mass = 0;
        return;
    }
}

static void end_pebble_of(struct rp_run *run, struct rp_array *pebbles, int32_t serial) {
    RP_EACH(struct rp_pebble, pebble, *pebbles) {
        if (pebble->host != serial || pebble->fate != RP_ALIVE) continue;
        pebble->fate = RP_REMOVED;
        pebble->impact = (struct rp_impact){0};
        if (rp_reserve_events(run, 1)) rp_log_event(run, pebble, rp_time(run));
        rp_array_erase(pebbles, (size_t)(pebble - (struct rp_pebble *)pebbles->data));
        run->adopted.first_flying = 0;
        return;
    }
}

/* REBOUND has lowered N, and has yet to close the gap. Freeing a simulation also leads here,
 * with the star first. */
void rp_note_removal(struct rp_run *run, size_t index) {
    const size_t n_known = run->members.count;
    if (run->numbers.star_lost) return;
    if (index == 0 || run->members.count > rp_count(run) + 1 || !enrol_up_to(run, rp_count(run) + 1)) {
        run->numbers.star_lost = true;
        return;
    }
    const struct rp_member member = rp_members(run)[index];
    if (member.role == RP_ADOPTED) end_pebble_of(run, &run->adopted.pebbles, member.serial);
    if (member.role == RP_CARRIED) end_pebble_of(run, &run->carried, member.serial);
    if (member.role == RP_BODY) {
        promote_survivor(run, index, n_known);
        struct rp_body *body = rp_body_with_serial(run, member.serial);
        find_heir(run, body);
        body->index = -1;
    }
    rp_array_erase(&run->members, index);
    rp_reindex_bodies(run);
}

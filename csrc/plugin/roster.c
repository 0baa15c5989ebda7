/* Who is who. REBOUND's particles have no identity, and a REBOUNDx parameter would make
 * `sim.add(particle.copy())` crash. But particles are only ever appended, and each removal calls
 * sim->free_particle_ap, so a list in step with theirs can number them. */
#include <math.h>
#include <string.h>

#include "engine.h"

static struct rp_member *members(const struct rp_engine *engine) { return engine->members.data; }

static bool enrol_up_to(struct rp_engine *engine, size_t count) {
    while (engine->members.count < count) {
        struct rp_member *member = rp_array_extend(&engine->members, 1);
        if (!member) return rp_fail_for_memory(engine);
        *member = (struct rp_member){(int32_t)engine->numbers.next_serial++, RP_PLAIN};
    }
    return true;
}

size_t rp_index_of_serial(const struct rp_engine *engine, int32_t serial) {
    size_t first = 0;
    for (size_t count = engine->members.count; count > 1; count -= count / 2)
        if (members(engine)[first + count / 2].serial <= serial) first += count / 2;
    return first;
}

struct rp_body *rp_body_with_serial(const struct rp_engine *engine, int64_t serial) {
    RP_EACH(struct rp_body, body, engine->bodies)
        if (body->serial == serial) return body;
    return NULL;
}

void rp_reindex_bodies(struct rp_engine *engine) {
    RP_EACH(struct rp_body, body, engine->bodies)
        if (body->index >= 0) body->index = (int64_t)rp_index_of_serial(engine, (int32_t)body->serial);
}

RP_EXPORT bool rp_make_body(struct rp_engine *engine, size_t index) {
    struct rp_member *member = members(engine) + index;
    if (member->role != RP_PLAIN) return true;
    struct rp_body *body = rp_array_extend(&engine->bodies, 1);
    if (!body) return rp_fail_for_memory(engine);
    *body = (struct rp_body){.serial = member->serial, .index = (int64_t)index, .heir = -1};
    body->mass = engine->sim->particles[index].m;
    member->role = RP_BODY;
    return true;
}

bool rp_update_roster(struct rp_engine *engine) {
    const struct reb_simulation *sim = engine->sim;
    if (!enrol_up_to(engine, sim->N)) return false;
    for (size_t i = 1; i < sim->N; i++) {
        const int role = members(engine)[i].role;
        if (sim->particles[i].m == 0 || role == RP_BODY) continue;
        if (role != RP_PLAIN) return rp_fail(engine, "particle %zu is an adopted pebble, and must stay massless", i);
        if (!rp_make_body(engine, i)) return false;
    }
    RP_EACH(struct rp_body, body, engine->bodies) {
        if (body->index < 0) continue;
        const struct reb_particle *p = sim->particles + body->index;
        if (!isfinite(p->x + p->y + p->z + p->vx + p->vy + p->vz + p->m + p->r) || p->m < 0 || p->r < 0)
            return rp_fail(engine, "particle %lld has a negative mass or radius, or a state that is not finite",
                           (long long)body->index);
        if (p->m > 0 && p->x == sim->particles->x && p->y == sim->particles->y && p->z == sim->particles->z)
            return rp_fail(engine, "particle %lld is at the star's position", (long long)body->index);
        body->mass = p->m;
        body->name = (uintptr_t)p->name;
    }
    return true;
}

/* A merger shows as another body's gaining the removed one's mass. REBOUND keeps the lower
 * index, whichever is heavier, so the heavier body's effects pass to a survivor without any. */
static void find_heir(struct rp_engine *engine, struct rp_body *gone) {
    RP_EACH(struct rp_body, body, engine->bodies) {
        if (body == gone || body->index < 0) continue;
        const double mass = engine->sim->particles[body->index].m;
        if (!(fabs(mass - body->mass - gone->mass) < 0.5 * gone->mass)) continue;
        if (gone->mass > body->mass) {
            const struct rp_migration none = {0};
            if (!body->growth.grows) body->growth = gone->growth;
            if (!memcmp(&body->migration, &none, sizeof none)) body->migration = gone->migration;
        }
        gone->heir = body->serial;
        body->mass = mass;
        return;
    }
}

/* A massless particle that has swallowed a body has that body's mass, but is not yet known as one. */
static void promote_survivor(struct rp_engine *engine, size_t gone, size_t n_known) {
    const double mass = rp_body_with_serial(engine, members(engine)[gone].serial)->mass;
    for (size_t i = 1; i < n_known && mass > 0; i++) {
        if (members(engine)[i].role != RP_PLAIN || fabs(engine->sim->particles[i].m - mass) > 1e-9 * mass) continue;
        if (rp_make_body(engine, i)) rp_body_with_serial(engine, members(engine)[i].serial)->mass = 0;
        return;
    }
}

static void end_pebble_of(struct rp_engine *engine, struct rp_array *pebbles, int32_t serial) {
    RP_EACH(struct rp_pebble, pebble, *pebbles) {
        if (pebble->host != serial || pebble->fate != RP_ALIVE) continue;
        pebble->fate = RP_REMOVED;
        pebble->impact = (struct rp_impact){0};
        if (rp_reserve_events(engine, 1)) rp_log_event(engine, pebble, engine->sim->t);
        rp_array_erase(pebbles, (size_t)(pebble - (struct rp_pebble *)pebbles->data));
        engine->adopted.first_flying = 0;
        return;
    }
}

/* REBOUND has lowered N, and has yet to close the gap. Freeing a simulation also leads here,
 * with the star first. */
void rp_note_removal(struct rp_engine *engine, size_t index) {
    struct reb_simulation *sim = engine->sim;
    const size_t n_known = engine->members.count;
    if (engine->numbers.star_lost) return;
    if (index == 0 || engine->members.count > sim->N + 1 || !enrol_up_to(engine, sim->N + 1)) {
        engine->numbers.star_lost = true;
        return;
    }
    const struct rp_member member = members(engine)[index];
    if (member.role == RP_ADOPTED) end_pebble_of(engine, &engine->adopted.pebbles, member.serial);
    if (member.role == RP_CARRIED) end_pebble_of(engine, &engine->carried, member.serial);
    if (member.role == RP_BODY) {
        promote_survivor(engine, index, n_known);
        struct rp_body *body = rp_body_with_serial(engine, member.serial);
        find_heir(engine, body);
        body->index = -1;
    }
    rp_array_erase(&engine->members, index);
    rp_reindex_bodies(engine);
}

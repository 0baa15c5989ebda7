#include "bodies.h"

#include <string.h>

#include "errors.h"
#include "names.h"
#include "physics/growth.h"

size_t rp_index_of_slot(const struct rp_run *run, int32_t slot) {
    size_t first = 0;
    for (size_t count = run->members.count; count > 1; count -= count / 2)
        if (rp_members(run)[first + count / 2].slot <= slot) first += count / 2;
    return first;
}

struct rp_body *rp_body_with_serial(const struct rp_run *run, int64_t serial) {
    RP_EACH(struct rp_body, body, run->bodies)
        if (body->serial == serial) return body;
    return NULL;
}

void rp_reindex_bodies(struct rp_run *run) {
    RP_EACH(struct rp_member, member, run->members)
        if (member->role == RP_BODY) rp_bodies(run)[member->record].index = member - rp_members(run);
}

bool rp_make_body(struct rp_run *run, size_t index) {
    struct rp_member *member = rp_members(run) + index;
    if (member->role != RP_PLAIN) return true;
    struct rp_body *body = rp_array_extend(&run->bodies, 1);
    if (!body) return rp_fail_for_memory(run);
    *body = (struct rp_body){.serial = member->serial, .index = (int64_t)index, .heir = -1};
    body->mass = rp_particles(run)[index].m;
    member->role = RP_BODY;
    member->record = (int32_t)(run->bodies.count - 1);
    return rp_name_body(run, body, rp_particles(run)[index].name);
}

void rp_add_mass(struct rp_body *body, struct rp_particle *particle, double mass) {
    double sum[2] = {particle->m, body->unrounded_mass};
    particle->r *= rp_swelling(mass / particle->m);
    rp_accumulate(sum, mass);
    body->mass = particle->m = sum[0];
    body->unrounded_mass = sum[1];
}

static const struct rp_migration no_migration;

bool rp_has_effects(const struct rp_run *run, const struct rp_body *body) {
    (void)run;
    return body->growth.grows || memcmp(&body->migration, &no_migration, sizeof no_migration);
}

void rp_merge_bodies(struct rp_run *run, struct rp_body *survivor, struct rp_body *gone) {
    if (gone->mass > survivor->mass) {
        if (!survivor->growth.grows) survivor->growth = gone->growth;
        if (!memcmp(&survivor->migration, &no_migration, sizeof no_migration)) survivor->migration = gone->migration;
    }
    gone->heir = survivor->serial;
    rp_note_bodies_changed(run);
}

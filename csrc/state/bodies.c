#include "bodies.h"

#include "errors.h"
#include "names.h"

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

void rp_reshape(const struct rp_run *run, struct rp_body *body) {
    struct rp_particle *particle = rp_particles(run) + body->index;
    const double volatiles = body->ice + body->envelope;
    if (volatiles == 0) return;
    /* Someone has taken mass away. */
    if (volatiles > particle->m) {
        body->ice *= particle->m / volatiles;
        body->envelope *= particle->m / volatiles;
    }
    const double puffiness = rp_puffiness_in(&run->units, particle->m, body->ice, body->envelope);
    particle->r *= puffiness / (1 + body->puffiness);
    body->puffiness = puffiness - 1;
}

bool rp_has_effects(const struct rp_run *run, const struct rp_body *body) {
    (void)run;
    return body->n_effects > 0 || body->gap_alpha != 0;
}

/* The survivor's new list goes at the end, in the order of kinds. If memory is short it keeps its own. */
static void inherit_effects(struct rp_run *run, struct rp_body *lighter, const struct rp_body *heavier) {
    if (!rp_array_reserve(&run->effects, (size_t)(lighter->n_effects + heavier->n_effects))) return;
    struct rp_attached *all = run->effects.data;
    const size_t first = run->effects.count;
    for (int64_t kind = 0; rp_effects[kind]; kind++) {
        const size_t start = run->effects.count;
        const struct rp_body *owners[2] = {lighter, heavier};
        for (int o = rp_effects[kind]->inheritance == RP_HEAVIER_ONLY; o < 2 && run->effects.count == start; o++)
            for (int64_t i = owners[o]->first_effect; i < owners[o]->first_effect + owners[o]->n_effects; i++)
                if (all[i].kind == kind) all[run->effects.count++] = all[i];
    }
    lighter->first_effect = (int64_t)first;
    lighter->n_effects = (int64_t)(run->effects.count - first);
}

void rp_merge_bodies(struct rp_run *run, struct rp_body *survivor, struct rp_body *gone) {
    if (gone->mass > survivor->mass && run->effects.count) inherit_effects(run, survivor, gone);
    const double total = survivor->mass + gone->mass;
    /* A collision routine may have let some of the mass go. */
    const double kept = total > 0 && survivor->index >= 0 ? fmin(1, rp_particles(run)[survivor->index].m / total) : 1;
    survivor->ice = kept * (survivor->ice + gone->ice);
    survivor->envelope = kept * (survivor->envelope + gone->envelope);
    /* REBOUND adds the volumes. */
    const double volume = survivor->mass * pow(1 + survivor->puffiness, 3) + gone->mass * pow(1 + gone->puffiness, 3);
    if (survivor->puffiness != 0 || gone->puffiness != 0) survivor->puffiness = cbrt(volume / total) - 1;
    if (gone->ever_isolated && !(survivor->ever_isolated && survivor->isolation_time < gone->isolation_time)) {
        survivor->ever_isolated = true;
        survivor->isolation_time = gone->isolation_time;
    }
    gone->heir = survivor->serial;
    gone->merger_time = rp_time(run);
    if (survivor->gap_alpha == 0) survivor->gap_alpha = gone->gap_alpha;
    rp_note_bodies_changed(run);
}

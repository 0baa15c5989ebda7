/* Living beside other forces and operators. */
#define _GNU_SOURCE
#include <dlfcn.h>

#include "engine.h"

/* REBOUNDx runs a list of steps from its head. */
static void move_step(struct rebx_node *head, const struct rebx_operator *operator, bool to_head) {
    struct rebx_node *ours = head;
    while (ours && ((struct rebx_step *)ours->object)->operator != operator) ours = ours->next;
    if (!ours) return;
    struct rebx_node *node = to_head ? head : ours->next;
    for (; node && node != ours; node = node->next) {
        void *other = node->object;
        node->object = ours->object;
        ours->object = other;
        if (!to_head) ours = node;
    }
}

/* Others' operators must see the adopted particles, so ours are the closest to REBOUND's step.
 * With none, ours runs last and records their changes as part of the step. */
void rp_order_operators(struct rp_engine *engine, bool between_steps) {
    if (between_steps) move_step(engine->extras->pre_timestep_modifications, engine->operators[0], false);
    move_step(engine->extras->post_timestep_modifications, engine->operators[1],
              engine->adopted.pebbles.count || engine->hidden.count || engine->carried.count);
}

static const void *library_of(const void *function) {
    Dl_info info;
    return dladdr(function, &info) ? info.dli_fbase : NULL;
}

static bool has_users_force(const struct rp_engine *engine) {
    const void *reboundx = library_of((void *)engine->pre_hook), *ours = library_of((void *)rp_add_drag);
    if (!engine->sim->additional_forces) return false;
    if (library_of((void *)engine->sim->additional_forces) != reboundx) return true;
    for (const struct rebx_node *node = engine->extras->additional_forces; node; node = node->next) {
        const void *library = library_of((void *)((struct rebx_force *)node->object)->update_accelerations);
        if (library != reboundx && library != ours) return true;
    }
    return false;
}

/* REBOUNDx's own forces go by particles' parameters, but a user's may well go by their indices. */
bool rp_check_indices(struct rp_engine *engine) {
    const size_t n = engine->adopted.pebbles.count;
    if (n == 0 || !engine->sim->additional_forces || (engine->in_integrate && engine->sim->dt_last_done != 0))
        return true;
    const struct rp_member *members = engine->members.data;
    if (members[engine->members.count - n].serial == rp_pebbles(&engine->adopted)->host || !has_users_force(engine))
        return true;
    return rp_fail(engine, "adopted particles leave sim.particles during steps, which would shift the indices that "
                           "your force sees: add them after all other particles, or use method=\"ias15\"");
}

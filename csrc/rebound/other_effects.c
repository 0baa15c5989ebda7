#define _GNU_SOURCE
#include "other_effects.h"

#include <dlfcn.h>

#include "state/errors.h"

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
void rp_order_operators(struct rp_plugin *plugin, bool between_steps) {
    struct rp_run *run = &plugin->run;
    if (between_steps) move_step(plugin->extras->pre_timestep_modifications, plugin->operators[0], false);
    move_step(plugin->extras->post_timestep_modifications, plugin->operators[1],
              run->adopted.pebbles.count || run->hidden.count || run->carried.count);
}

static const void *library_of(const void *function) {
    Dl_info info;
    return dladdr(function, &info) ? info.dli_fbase : NULL;
}

static bool has_users_force(const struct rp_plugin *plugin) {
    const void *reboundx = library_of((void *)plugin->pre_hook), *ours = library_of((void *)rp_order_operators);
    if (!plugin->sim->additional_forces) return false;
    if (library_of((void *)plugin->sim->additional_forces) != reboundx) return true;
    for (const struct rebx_node *node = plugin->extras->additional_forces; node; node = node->next) {
        const void *library = library_of((void *)((struct rebx_force *)node->object)->update_accelerations);
        if (library != reboundx && library != ours) return true;
    }
    return false;
}

/* REBOUNDx's own forces go by particles' parameters, but a user's may well go by their indices. */
bool rp_check_indices(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const size_t n = run->adopted.pebbles.count;
    if (n == 0 || !plugin->sim->additional_forces || (run->in_integrate && plugin->sim->dt_last_done != 0)) return true;
    const struct rp_member *members = run->members.data;
    if (members[run->members.count - n].serial == rp_pebbles(&run->adopted)->host || !has_users_force(plugin))
        return true;
    return rp_fail(run, "adopted particles leave sim.particles during steps, which would shift the indices that "
                        "your force sees: add them after all other particles, or use method=\"ias15\"");
}

static bool is_only(const struct rebx_node *node) { return node && !node->next; }

bool rp_adopted_may_stay_hidden(const struct rp_plugin *plugin) {
    const struct rp_run *run = &plugin->run;
    if (run->hidden.count == 0) return false;
    const struct reb_simulation *sim = plugin->sim;
    const bool watched = sim->heartbeat || sim->simulationarchive_filename || sim->server_data ||
                         sim->collision != REB_COLLISION_NONE || sim->boundary != REB_BOUNDARY_NONE ||
                         sim->exit_max_distance || sim->exit_min_distance;
    return run->adopted.pebbles.count && run->in_integrate && !watched && !run->carried.count &&
           is_only(plugin->extras->pre_timestep_modifications) && is_only(plugin->extras->post_timestep_modifications);
}

#define _GNU_SOURCE
#include "other_effects.h"

#include <dlfcn.h>

#include "integrators.h"
#include "state/bodies.h"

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

static bool is_only(const struct rebx_node *node) { return node && !node->next; }

bool rp_runs_alone(const struct rp_plugin *plugin) {
    return !plugin->users.pre && !plugin->users.post && !rp_has_other_operators(plugin);
}

bool rp_has_other_operators(const struct rp_plugin *plugin) {
    return !is_only(plugin->extras->pre_timestep_modifications) ||
           !is_only(plugin->extras->post_timestep_modifications);
}

/* Others' operators must see the adopted particles. With none, ours runs last and records their changes as
 * part of the step. */
bool rp_finishes_first(const struct rp_plugin *plugin) {
    const struct rp_run *run = &plugin->run;
    return (run->adopted.pebbles.count || run->hidden.count || run->carried.count) && !rp_operators_integrate(plugin);
}

void rp_order_operators(struct rp_plugin *plugin) {
    if (!rp_has_other_operators(plugin)) return;
    move_step(plugin->extras->pre_timestep_modifications, plugin->operators[0], rp_operators_integrate(plugin));
    move_step(plugin->extras->post_timestep_modifications, plugin->operators[1], rp_finishes_first(plugin));
}

static const void *library_of(const void *function) {
    Dl_info info;
    return dladdr(function, &info) ? info.dli_fbase : NULL;
}

static bool has_users_force(const struct rp_plugin *plugin) {
    const void *reboundx = library_of((void *)plugin->reboundx.pre), *ours = library_of((void *)rp_order_operators);
    if (library_of((void *)plugin->sim->additional_forces) != reboundx) return true;
    for (const struct rebx_node *node = plugin->extras->additional_forces; node; node = node->next) {
        const void *library = library_of((void *)((struct rebx_force *)node->object)->update_accelerations);
        if (library != reboundx && library != ours) return true;
    }
    return false;
}

/* REBOUNDx's own forces go by particles' parameters, but a user's may well go by their indices. */
bool rp_hiding_misleads_force(struct rp_plugin *plugin) {
    const struct rp_run *run = &plugin->run;
    const void *forces[2] = {(void *)plugin->sim->additional_forces, plugin->extras->additional_forces};
    if (!forces[0] || !run->hidden.count || !run->adopted.pebbles.count ||
        rp_pebbles(&run->adopted)->host > rp_members(run)[run->members.count - 1].slot)
        return false;
    if (forces[0] != plugin->forces_examined[0] || forces[1] != plugin->forces_examined[1] || plugin->users.force) {
        plugin->forces_examined[0] = forces[0], plugin->forces_examined[1] = forces[1];
        plugin->has_users_force = plugin->users.force || has_users_force(plugin);
    }
    return plugin->has_users_force;
}

bool rp_is_unwatched(const struct rp_plugin *plugin) {
    const struct reb_simulation *sim = plugin->sim;
    const bool watched = sim->heartbeat || sim->simulationarchive_filename || sim->server_data ||
                         sim->collision != REB_COLLISION_NONE || sim->boundary != REB_BOUNDARY_NONE ||
                         sim->exit_max_distance || sim->exit_min_distance;
    return plugin->run.in_integrate && !watched && rp_runs_alone(plugin);
}

bool rp_adopted_may_stay_hidden(const struct rp_plugin *plugin) {
    const struct rp_run *run = &plugin->run;
    return run->hidden.count && run->adopted.pebbles.count && !run->carried.count && !plugin->has_users_force &&
           rp_is_unwatched(plugin);
}

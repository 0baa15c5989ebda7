#include "hooks.h"

#include <dlfcn.h>

#include "coupling/adopted.h"
#include "coupling/ias15_pebbles.h"
#include "integrators.h"
#include "interrupts.h"
#include "other_effects.h"
#include "state/bodies.h"
#include "state/identity.h"
#include "step.h"

static void after_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt);

/* Python stores the plugin as the operator's first parameter, which stays last in its list. */
static struct rp_plugin *plugin_of_operator(const struct rebx_operator *operator) {
    const struct rebx_node *node = operator->ap;
    while (node->next) node = node->next;
    return ((struct rebx_param *)node->object)->value;
}

static struct rp_plugin *plugin_of(const struct reb_simulation *sim) {
    const struct rebx_extras *extras = sim->extras;
    for (const struct rebx_node *node = extras ? extras->allocated_operators : NULL; node; node = node->next) {
        const struct rebx_operator *operator = node->object;
        if (operator->step_function == after_step) return plugin_of_operator(operator);
    }
    return NULL;
}

static void claim_hooks(struct rp_plugin *plugin);

static void unwrap_force(struct rp_plugin *plugin) {
    if (plugin->force_by_index) plugin->sim->additional_forces = plugin->force_by_index;
    plugin->force_by_index = NULL;
}

/* REBOUND synchronizes before the hooks on each side of a step, and once more as sim.integrate() returns, with
 * its status set. */
static void synchronize(struct reb_simulation *sim, void *state) {
    (void)state;
    struct rp_plugin *plugin = plugin_of(sim);
    if (!plugin) return;
    rp_synchronize(plugin);
    unwrap_force(plugin);
    if (plugin->run.integrator_has_run && !plugin->step_is_taken && !rp_operators_integrate(plugin))
        rp_note_step_taken(plugin);
    if (sim->status < 0) claim_hooks(plugin);
    if (sim->status < 0 && !plugin->run.in_step) rp_order_operators(plugin);
    if (sim->status < 0 || plugin->run.in_step) return;
    rp_after_integration(plugin);
    rp_share_ctrl_c(&plugin->host, false);
}

/* `del sim.particles` calls no hook, but shows when particles are added again. */
static void did_add_particle(struct reb_simulation *sim) {
    struct rp_plugin *plugin = plugin_of(sim);
    if (!plugin) return;
    rp_note_truncation(&plugin->run, sim->N - 1);
    if (plugin->integrator.did_add_particle) plugin->integrator.did_add_particle(sim);
}

/* Integrators never see adopted particles, so between steps they get the index and the count without those. */
static void will_remove_particle(struct reb_simulation *sim, size_t index) {
    const struct rp_plugin *plugin = plugin_of(sim);
    if (!plugin || !plugin->integrator.will_remove_particle) return;
    const size_t count = sim->N;
    size_t seen_index = index;
    for (size_t i = 0; i < plugin->run.members.count && i < count; i++) {
        if (rp_members(&plugin->run)[i].role != RP_ADOPTED) continue;
        if (i == index) seen_index = SIZE_MAX;
        if (i < index) seen_index--;
        sim->N--;
    }
    if (seen_index < sim->N) plugin->integrator.will_remove_particle(sim, seen_index);
    sim->N = count;
}

static void free_particle_ap(struct reb_particle *particle) {
    struct reb_simulation *sim = particle->sim;
    struct rp_plugin *plugin = plugin_of(sim);
    if (!plugin) return;
    rp_note_removal(&plugin->run, (size_t)(particle - sim->particles));
    plugin->free_particle_ap(particle);
}

/* Setting sim.integrator replaces the callbacks, so this is repeated before each step. */
static void claim_integrator(struct rp_plugin *plugin) {
    struct reb_integrator *callbacks = &plugin->sim->integrator.callbacks;
    if (callbacks->synchronize == synchronize) return;
    plugin->integrator = *callbacks;
    callbacks->synchronize = synchronize;
    callbacks->did_add_particle = did_add_particle;
    callbacks->will_remove_particle = will_remove_particle;
    rp_recognize_integrator(plugin);
}

/* An error alone would not stop the step that REBOUND is about to take. */
static void skip_step(struct reb_simulation *sim, void *state) {
    (void)state;
    sim->integrator.callbacks.step = plugin_of(sim)->integrator.step;
}

/* Shows the adopted particles to a user's force, at their indices. What it gives them is ignored. */
static void force_by_index(struct reb_simulation *sim) {
    struct rp_plugin *plugin = plugin_of(sim);
    struct rp_run *run = &plugin->run;
    /* The array must not move, as it might once a collision has added particles. */
    plugin->shown_to_force = sim->N == run->members.count && sim->N + run->adopted.pebbles.count <= sim->N_allocated;
    if (plugin->shown_to_force) rp_reveal_adopted(run);
    plugin->force_by_index(sim);
    if (plugin->shown_to_force) rp_hide_adopted(run);
    plugin->shown_to_force = false;
}

static bool begin_step(struct rp_plugin *plugin) {
    struct reb_simulation *sim = plugin->sim;
    unwrap_force(plugin);
    plugin->skipping = !rp_before_step(plugin);
    if (!plugin->skipping && rp_hiding_misleads_force(plugin))
        plugin->force_by_index = sim->additional_forces, sim->additional_forces = force_by_index;
    return !plugin->skipping;
}

/* Takes IAS15's fixed step in parts that are short enough for drag and damping. */
static void divide_step(struct reb_simulation *sim, void *state) {
    struct rp_plugin *plugin = plugin_of(sim);
    const double whole = plugin->undivided_step, start = sim->t;
    sim->integrator.callbacks.step = plugin->integrator.step;
    const sig_atomic_t presses = *plugin->host.sigint;
    for (double left = whole;;) {
        left -= sim->dt;
        plugin->integrator.step(sim, state);
        if (plugin->undivided_step == 0) sim->t = start + whole;
        if (plugin->undivided_step == 0 || *plugin->host.sigint != presses) break;
        rp_after_step(plugin);
        sim->dt = left;
        if (sim->status >= 0 || !begin_step(plugin)) break;
    }
    sim->dt = whole;
    sim->dt_last_done = sim->t > start && plugin->undivided_step != 0 ? sim->t - start : whole;
}

/* Python refuses to detach meanwhile, since REBOUNDx is still in our operator. */
static void call_users_hook(struct rp_plugin *plugin, rp_hook hook) {
    plugin->in_users_hook = true;
    if (hook) hook(plugin->sim);
    plugin->in_users_hook = false;
}

static void before_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)dt;
    struct rp_plugin *plugin = plugin_of_operator(operator);
    if (!plugin->sim) return;
    if (plugin->run.in_step) rp_reveal_adopted(&plugin->run);
    plugin->run.in_step = false;
    claim_hooks(plugin);
    call_users_hook(plugin, plugin->users.pre);
    claim_integrator(plugin);
    if (!begin_step(plugin)) sim->integrator.callbacks.step = skip_step;
    else if (plugin->undivided_step) sim->integrator.callbacks.step = divide_step;
}

static void after_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)sim;
    (void)dt;
    struct rp_plugin *plugin = plugin_of_operator(operator);
    if (!plugin->sim || plugin->skipping) return;
    const bool first = !plugin->users.post || rp_finishes_first(plugin);
    if (first) rp_after_step(plugin);
    call_users_hook(plugin, plugin->users.post);
    if (!first) rp_after_step(plugin);
}

/* Beside variational particles, REBOUNDx's hooks warn at each step of effects that we do not have. */
static void before_step_alone(struct reb_simulation *sim) {
    const struct rp_plugin *plugin = plugin_of(sim);
    if (plugin) before_step(sim, plugin->operators[0], 0);
}

static void after_step_alone(struct reb_simulation *sim) {
    const struct rp_plugin *plugin = plugin_of(sim);
    if (plugin) after_step(sim, plugin->operators[1], 0);
}

static void claim_hook(rp_hook *hook, rp_hook *users, rp_hook reboundx, rp_hook alone, bool is_alone) {
    if (*hook != reboundx && (*hook != alone || !alone)) *users = *hook;
    *hook = is_alone ? alone : reboundx;
}

/* A function that the user has set in place of REBOUNDx's would turn us off. We call it instead. */
static void claim_hooks(struct rp_plugin *plugin) {
    struct reb_simulation *sim = plugin->sim;
    struct rp_hooks *users = &plugin->users, *reboundx = &plugin->reboundx;
    const bool alone = sim->N_var && sim->status < 0 && !rp_has_other_operators(plugin);
    claim_hook(&sim->pre_timestep_modifications, &users->pre, reboundx->pre, before_step_alone, alone);
    claim_hook(&sim->post_timestep_modifications, &users->post, reboundx->post, after_step_alone, alone);
    if (!reboundx->force || plugin->force_by_index) return;
    claim_hook(&sim->additional_forces, &users->force, reboundx->force, NULL, false);
    if (plugin->run.carried.count) sim->force_is_velocity_dependent = 1;
}

void rp_claim_callbacks(struct rp_plugin *plugin) {
    if (!plugin->sim || plugin->sim->extras != plugin->extras || plugin->run.in_step) return;
    claim_integrator(plugin);
    claim_hooks(plugin);
    rp_order_operators(plugin);
}

/* A heartbeat that set sim.integrator at the very end has left us no other sign. */
void rp_end_run(struct rp_plugin *plugin) {
    rp_claim_callbacks(plugin);
    if (plugin->sim && plugin->run.in_integrate && !plugin->run.in_step) rp_after_integration(plugin);
    rp_share_ctrl_c(&plugin->host, false);
}

static void add_drag(struct reb_simulation *const sim, struct rebx_force *const force,
                     struct reb_particle *const particles, const int n) {
    (void)force;
    (void)n;
    struct rp_plugin *plugin = plugin_of(sim);
    if (!plugin || !plugin->sim) return;
    if (plugin->users.force) plugin->users.force(sim);
    if (plugin->shown_to_force) rp_hide_adopted(&plugin->run);
    rp_add_drag(&plugin->run, (struct rp_particle *)particles);
    if (plugin->shown_to_force) rp_reveal_adopted(&plugin->run);
}

static void do_nothing(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)sim;
    (void)operator;
    (void)dt;
}

static void release_hook(rp_hook *hook, rp_hook users, rp_hook reboundx, rp_hook alone) {
    if (*hook && (*hook == reboundx || *hook == alone)) *hook = users ? users : reboundx;
}

/* Python frees the simulation, the Extras and the plugin in any order. REBOUNDx forgets a
 * simulation that is freed, and tells us when it frees an operator. */
void rp_disconnect(struct rp_plugin *plugin) {
    if (!plugin->sim) return;
    struct reb_simulation *sim = plugin->extras->sim;
    for (int i = 0; i < 2; i++) {
        plugin->operators[i]->step_function = do_nothing;
        plugin->operators[i]->free_memory = NULL;
    }
    plugin->sim = NULL;
    const struct rp_hooks users = plugin->users, reboundx = plugin->reboundx;
    plugin->users = plugin->reboundx = (struct rp_hooks){0};
    if (!sim) return;
    release_hook(&sim->pre_timestep_modifications, users.pre, reboundx.pre, before_step_alone);
    release_hook(&sim->post_timestep_modifications, users.post, reboundx.post, after_step_alone);
    release_hook(&sim->additional_forces, users.force, reboundx.force, NULL);
    if (sim->free_particle_ap == free_particle_ap) sim->free_particle_ap = plugin->free_particle_ap;
    if (sim->integrator.callbacks.synchronize == synchronize) sim->integrator.callbacks = plugin->integrator;
}

static void on_operator_freed(struct rebx_extras *extras, struct rebx_operator *const operator) {
    (void)extras;
    rp_disconnect(plugin_of_operator(operator));
}

void rp_prepare_operators(struct rebx_operator *before, struct rebx_operator *after) {
    before->step_function = before_step;
    after->step_function = after_step;
}

void rp_prepare_force(struct rebx_force *force) { force->update_accelerations = add_drag; }

void rp_note_force_added(struct rp_plugin *plugin) { plugin->reboundx.force = plugin->sim->additional_forces; }

/* Call once the operators have been added to the simulation's Extras. */
void rp_connect(struct rp_plugin *plugin, struct reb_simulation *sim, struct rebx_operator *before,
                struct rebx_operator *after) {
    plugin->sim = sim;
    plugin->run.sim = (struct rp_simulation){&sim->t,        (void **)&sim->particles, &sim->N,
                                             &sim->N_active, &sim->N_allocated,        &sim->testparticle_type};
    plugin->extras = sim->extras;
    plugin->operators[0] = before;
    plugin->operators[1] = after;
    before->free_memory = after->free_memory = on_operator_freed;
    plugin->reboundx.pre = sim->pre_timestep_modifications;
    plugin->reboundx.post = sim->post_timestep_modifications;
    plugin->free_particle_ap = sim->free_particle_ap;
    sim->free_particle_ap = free_particle_ap;
    rp_claim_callbacks(plugin);
}

/* Loads a library of our own site-packages by its bare name. Later requests for that name then
 * get it too, wherever their own search path points. */
bool rp_load_by_name(const char *name) { return dlopen(name, RTLD_NOW) != NULL; }

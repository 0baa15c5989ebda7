#include "hooks.h"

#include <dlfcn.h>
#include <string.h>

#include "coupling/adopted.h"
#include "coupling/ias15_pebbles.h"
#include "integrators.h"
#include "other_effects.h"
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

/* REBOUND synchronizes once more as sim.integrate() returns, with its status set. */
static void synchronize(struct reb_simulation *sim, void *state) {
    struct rp_plugin *plugin = plugin_of(sim);
    if (!plugin) return;
    if (plugin->integrator.synchronize) plugin->integrator.synchronize(sim, state);
    if (sim->status < 0 || plugin->run.in_step) return;
    rp_after_integration(plugin);

    /* REBOUND never gives Ctrl-C back to Python. */
    struct sigaction present;
    if (plugin->knows_python_sigint && !sigaction(SIGINT, NULL, &present) &&
        present.sa_handler == plugin->host.sigint_handler)
        sigaction(SIGINT, &plugin->python_sigint, NULL);
}

/* Integrators never see adopted particles, so between steps the index would mislead them. They
 * rebuild their lists anyway when a particle has been removed. */
static void will_remove_particle(struct reb_simulation *sim, size_t index) {
    const struct rp_plugin *plugin = plugin_of(sim);
    if (plugin && plugin->integrator.will_remove_particle &&
        (plugin->run.in_step || !plugin->run.adopted.pebbles.count))
        plugin->integrator.will_remove_particle(sim, index);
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
    callbacks->will_remove_particle = will_remove_particle;
    rp_recognize_integrator(plugin);
}

/* An error alone would not stop the step that REBOUND is about to take. */
static void skip_step(struct reb_simulation *sim, void *state) {
    (void)state;
    sim->integrator.callbacks.step = plugin_of(sim)->integrator.step;
}

static void before_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)dt;
    struct rp_plugin *plugin = plugin_of_operator(operator);
    if (!plugin->sim) return;
    claim_integrator(plugin);
    if (!sim->is_synchronized && plugin->integrator.synchronize)
        plugin->integrator.synchronize(sim, sim->integrator.state);
    if (plugin->run.in_step) rp_reveal_adopted(&plugin->run);
    plugin->run.in_step = false;
    rp_order_operators(plugin, false);
    plugin->skipping = !rp_before_step(plugin);
    if (plugin->skipping) sim->integrator.callbacks.step = skip_step;
}

static void after_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)dt;
    struct rp_plugin *plugin = plugin_of_operator(operator);
    if (!plugin->sim || plugin->skipping) return;
    if (!sim->is_synchronized && plugin->integrator.synchronize)
        plugin->integrator.synchronize(sim, sim->integrator.state);
    rp_after_step(plugin);
}

static void add_drag(struct reb_simulation *const sim, struct rebx_force *const force,
                     struct reb_particle *const particles, const int n) {
    (void)force;
    (void)n;
    struct rp_plugin *plugin = plugin_of(sim);
    if (plugin && plugin->sim) rp_add_drag(&plugin->run, (struct rp_particle *)particles);
}

static void do_nothing(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)sim;
    (void)operator;
    (void)dt;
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
    if (!sim) return;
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

void rp_note_force_added(struct rp_plugin *plugin) { plugin->force_hook = plugin->sim->additional_forces; }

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
    plugin->pre_hook = sim->pre_timestep_modifications;
    plugin->post_hook = sim->post_timestep_modifications;
    plugin->free_particle_ap = sim->free_particle_ap;
    sim->free_particle_ap = free_particle_ap;
    claim_integrator(plugin);
    rp_order_operators(plugin, true);
}

/* Remembers the present handler of Ctrl-C, to put it back after each integration. */
void rp_remember_sigint(struct rp_plugin *plugin) {
    struct sigaction present;
    if (sigaction(SIGINT, NULL, &present) || present.sa_handler == plugin->host.sigint_handler) return;
    plugin->python_sigint = present;
    plugin->knows_python_sigint = true;
}

/* Loads a library of our own site-packages by its bare name. Later requests for that name then
 * get it too, wherever their own search path points. */
bool rp_load_by_name(const char *name) { return dlopen(name, RTLD_NOW) != NULL; }

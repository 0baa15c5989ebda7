/* Where REBOUND calls us: two REBOUNDx operators and a force, and three of the simulation's own
 * callbacks, each of which we pass on. They are all undone by rp_disconnect. */
#include <dlfcn.h>
#include <string.h>

#include "engine.h"

static void after_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt);

/* Python stores the engine as the operator's first parameter, which stays last in its list. */
static struct rp_engine *engine_of_operator(const struct rebx_operator *operator) {
    const struct rebx_node *node = operator->ap;
    while (node->next) node = node->next;
    return ((struct rebx_param *)node->object)->value;
}

static struct rp_engine *engine_of(const struct reb_simulation *sim) {
    const struct rebx_extras *extras = sim->extras;
    for (const struct rebx_node *node = extras ? extras->allocated_operators : NULL; node; node = node->next) {
        const struct rebx_operator *operator = node->object;
        if (operator->step_function == after_step) return engine_of_operator(operator);
    }
    return NULL;
}

/* REBOUND synchronizes once more as sim.integrate() returns, with its status set. */
static void synchronize(struct reb_simulation *sim, void *state) {
    struct rp_engine *engine = engine_of(sim);
    if (!engine) return;
    if (engine->integrator.synchronize) engine->integrator.synchronize(sim, state);
    if (sim->status < 0 || engine->in_step) return;
    rp_after_integration(engine);

    /* REBOUND never gives Ctrl-C back to Python. */
    struct sigaction present;
    if (engine->knows_python_sigint && !sigaction(SIGINT, NULL, &present) &&
        present.sa_handler == engine->host.sigint_handler)
        sigaction(SIGINT, &engine->python_sigint, NULL);
}

/* Integrators never see adopted particles, so between steps the index would mislead them. They
 * rebuild their lists anyway when a particle has been removed. */
static void will_remove_particle(struct reb_simulation *sim, size_t index) {
    const struct rp_engine *engine = engine_of(sim);
    if (engine && engine->integrator.will_remove_particle && (engine->in_step || !engine->adopted.pebbles.count))
        engine->integrator.will_remove_particle(sim, index);
}

static void free_particle_ap(struct reb_particle *particle) {
    struct reb_simulation *sim = particle->sim;
    struct rp_engine *engine = engine_of(sim);
    if (!engine) return;
    rp_note_removal(engine, (size_t)(particle - sim->particles));
    engine->free_particle_ap(particle);
}

/* Setting sim.integrator replaces the callbacks, so this is repeated before each step. */
RP_EXPORT void rp_claim_integrator(struct rp_engine *engine) {
    struct reb_integrator *callbacks = &engine->sim->integrator.callbacks;
    if (callbacks->synchronize == synchronize) return;
    engine->integrator = *callbacks;
    callbacks->synchronize = synchronize;
    callbacks->will_remove_particle = will_remove_particle;
    rp_recognize_integrator(engine);
}

/* An error alone would not stop the step that REBOUND is about to take. */
static void skip_step(struct reb_simulation *sim, void *state) {
    (void)state;
    sim->integrator.callbacks.step = engine_of(sim)->integrator.step;
}

static void before_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)dt;
    struct rp_engine *engine = engine_of_operator(operator);
    if (!engine->sim) return;
    rp_claim_integrator(engine);
    if (!sim->is_synchronized && engine->integrator.synchronize)
        engine->integrator.synchronize(sim, sim->integrator.state);
    if (engine->in_step) rp_reveal_adopted(engine);
    engine->in_step = false;
    rp_order_operators(engine, false);
    engine->skipping = !rp_before_step(engine);
    if (engine->skipping) sim->integrator.callbacks.step = skip_step;
}

static void after_step(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)dt;
    struct rp_engine *engine = engine_of_operator(operator);
    if (!engine->sim || engine->skipping) return;
    if (!sim->is_synchronized && engine->integrator.synchronize)
        engine->integrator.synchronize(sim, sim->integrator.state);
    rp_after_step(engine);
}

static void add_drag(struct reb_simulation *const sim, struct rebx_force *const force,
                     struct reb_particle *const particles, const int n) {
    (void)force;
    (void)n;
    struct rp_engine *engine = engine_of(sim);
    if (engine && engine->sim) rp_add_drag(engine, particles);
}

static void do_nothing(struct reb_simulation *sim, struct rebx_operator *operator, const double dt) {
    (void)sim;
    (void)operator;
    (void)dt;
}

/* Python frees the simulation, the Extras and the engine in any order. REBOUNDx forgets a
 * simulation that is freed, and tells us when it frees an operator. */
void rp_disconnect(struct rp_engine *engine) {
    if (!engine->sim) return;
    struct reb_simulation *sim = engine->extras->sim;
    for (int i = 0; i < 2; i++) {
        engine->operators[i]->step_function = do_nothing;
        engine->operators[i]->free_memory = NULL;
    }
    engine->sim = NULL;
    if (!sim) return;
    if (sim->free_particle_ap == free_particle_ap) sim->free_particle_ap = engine->free_particle_ap;
    if (sim->integrator.callbacks.synchronize == synchronize) sim->integrator.callbacks = engine->integrator;
}

static void on_operator_freed(struct rebx_extras *extras, struct rebx_operator *const operator) {
    (void)extras;
    rp_disconnect(engine_of_operator(operator));
}

RP_EXPORT void rp_prepare_operators(struct rebx_operator *before, struct rebx_operator *after) {
    before->step_function = before_step;
    after->step_function = after_step;
}

RP_EXPORT void rp_prepare_force(struct rebx_force *force) { force->update_accelerations = add_drag; }

RP_EXPORT void rp_note_force_added(struct rp_engine *engine) { engine->force_hook = engine->sim->additional_forces; }

/* Call once the operators have been added to the simulation's Extras. */
RP_EXPORT void rp_connect(struct rp_engine *engine, struct reb_simulation *sim, struct rebx_operator *before,
                          struct rebx_operator *after) {
    engine->sim = sim;
    engine->extras = sim->extras;
    engine->operators[0] = before;
    engine->operators[1] = after;
    before->free_memory = after->free_memory = on_operator_freed;
    engine->pre_hook = sim->pre_timestep_modifications;
    engine->post_hook = sim->post_timestep_modifications;
    engine->free_particle_ap = sim->free_particle_ap;
    sim->free_particle_ap = free_particle_ap;
    rp_claim_integrator(engine);
    rp_order_operators(engine, true);
}

/* Remembers the present handler of Ctrl-C, to put it back after each integration. */
RP_EXPORT void rp_remember_sigint(struct rp_engine *engine) {
    struct sigaction present;
    if (sigaction(SIGINT, NULL, &present) || present.sa_handler == engine->host.sigint_handler) return;
    engine->python_sigint = present;
    engine->knows_python_sigint = true;
}

/* Loads a library of our own site-packages by its bare name. Later requests for that name then
 * get it too, wherever their own search path points. */
RP_EXPORT bool rp_load_by_name(const char *name) { return dlopen(name, RTLD_NOW) != NULL; }

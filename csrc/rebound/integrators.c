#include "integrators.h"

#include <string.h>

#include "coupling/planets.h"
#include "state/errors.h"

enum { CUSTOM, IAS15, BS, WHFAST, SABA, MERCURIUS, TRACE, LEAPFROG, EOS, JANUS, NONE, SEI, WHFAST512, N_KINDS };

static const char *const names[N_KINDS] = {"",         "ias15", "bs",    "whfast", "saba", "mercurius", "trace",
                                           "leapfrog", "eos",   "janus", "none",   "sei",  "whfast512"};

/* MERCURIUS works out its changeover radii only when told that particles have changed. */
#define ANNOUNCED_GROWTH 1.05

/* By name, so that the layout of each integrator's state need not be compiled in. */
static const struct reb_binarydata_field_descriptor *describe(const struct reb_simulation *sim, const char *name) {
    const struct reb_binarydata_field_descriptor *field = sim->integrator.callbacks.field_descriptor_list;
    for (; field && field->name[0]; field++)
        if (strcmp(field->name, name) == 0) return field;
    return NULL;
}

static void *find_field(const struct reb_simulation *sim, const char *name) {
    const struct reb_binarydata_field_descriptor *field = describe(sim, name);
    return field ? (char *)sim->integrator.state + field->offset : NULL;
}

static const size_t *find_length(const struct reb_simulation *sim, const char *name) {
    const struct reb_binarydata_field_descriptor *field = describe(sim, name);
    return field ? (const size_t *)((char *)sim->integrator.state + field->offset_N) : NULL;
}

void rp_recognize_integrator(struct rp_plugin *plugin) {
    const struct reb_simulation *sim = plugin->sim;
    plugin->integrator_kind = CUSTOM;
    for (int kind = IAS15; kind < N_KINDS; kind++)
        if (strcmp(sim->integrator.name, names[kind]) == 0) plugin->integrator_kind = kind;
    plugin->safe_mode = find_field(sim, "safe_mode");
    plugin->keep_unsynchronized = find_field(sim, "keep_unsynchronized");
    plugin->n_coordinates = find_length(sim, "p_jh");
    plugin->recalculate = find_field(sim, "recalculate_integer_coordinates_this_timestep");
    plugin->epsilon = plugin->integrator_kind == IAS15 ? find_field(sim, "epsilon") : NULL;
    plugin->unconverged_steps = find_field(sim, "iterations_max_exceeded");
}

bool rp_integrator_is_adaptive(const struct rp_plugin *plugin) {
    return plugin->integrator_kind == IAS15 || plugin->integrator_kind == BS;
}

bool rp_operators_integrate(const struct rp_plugin *plugin) { return plugin->integrator_kind == NONE; }

bool rp_changes_particles(const struct rp_run *run) {
    return run->adopted.pebbles.count || run->hidden.count || run->carried.count || run->numbers.carries_mass ||
           rp_changes_planets(run);
}

/* JANUS, and any integrator with keep_unsynchronized, writes the particles but goes on from coordinates of its own.
 * That is left alone while we change no particle and their number stays. Otherwise the particles must count, and
 * between steps they are already written. */
void rp_synchronize(struct rp_plugin *plugin) {
    struct reb_simulation *sim = plugin->sim;
    const bool kept = !sim->is_synchronized && plugin->keep_unsynchronized && *plugin->keep_unsynchronized;
    const bool outdated = kept && plugin->n_coordinates && *plugin->n_coordinates != sim->N;
    const bool overruled = outdated || ((kept || plugin->recalculate) && rp_changes_particles(&plugin->run));
    /* With nothing to do, SABA would still copy coordinates that it may not have, and leak the copy. */
    const bool unsafe = outdated || (plugin->integrator_kind == SABA && sim->is_synchronized);
    if (plugin->integrator.synchronize && !unsafe && (!overruled || plugin->run.integrator_has_run))
        plugin->integrator.synchronize(sim, sim->integrator.state);
    if (overruled) sim->is_synchronized = sim->did_modify_particles = 1;
}

bool rp_accept_integrator(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const char *name = plugin->sim->integrator.name;
    const int kind = plugin->integrator_kind;
    const char *fault = kind == SEI ? "it has no star for a disk to go round" : NULL;
    if (kind == WHFAST512 || (kind == CUSTOM && plugin->sim->integrator.state && rp_changes_particles(run)))
        fault = "it may keep coordinates of its own";
    if (fault)
        return rp_fail(run, "the integrator %.40s is not supported, since %s: use ias15, whfast, mercurius or trace",
                       name, fault);
    if (run->carried.count && plugin->integrator_kind != IAS15)
        return rp_fail(run,
                       "pebbles with method=\"ias15\" need that integrator, since drag as a force is wrong "
                       "under %s: adopt them with method=\"hybrid\"",
                       name);
    return true;
}

/* IAS15 warns at its tenth step whose iteration stops short of 1e-16. That is a false alarm under
 * drag, where we bound the step ourselves, and for a lone star, where the measure is 0 / 0. */
void rp_excuse_iteration(struct rp_plugin *plugin) {
    uint64_t *count = plugin->unconverged_steps;
    if (count && *count > 0 && *count < 10 && (plugin->run.carried.count || plugin->sim->N == 1)) *count = 0;
}

/* With safe_mode = 0, integrators keep coordinates of their own unless told otherwise. */
void rp_announce_changes(struct rp_plugin *plugin) {
    struct reb_simulation *sim = plugin->sim;
    const bool own_coordinates = plugin->safe_mode && !*plugin->safe_mode;
    if ((own_coordinates || plugin->run.numbers.reordered) && sim->is_synchronized) sim->did_modify_particles = 1;
    plugin->run.numbers.reordered = false;
    if (plugin->recalculate && rp_changes_particles(&plugin->run)) *plugin->recalculate = 1;
    if (plugin->integrator_kind != MERCURIUS) return;
    RP_EACH(struct rp_body, body, plugin->run.bodies) {
        if (body->index < 0 || body->mass <= ANNOUNCED_GROWTH * body->mass_when_announced) continue;
        if (body->mass_when_announced > 0) sim->did_modify_particles = 1;
        body->mass_when_announced = body->mass;
    }
}

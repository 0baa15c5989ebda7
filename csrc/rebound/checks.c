#include "checks.h"

#include <math.h>

#include "integrators.h"
#include "state/bodies.h"
#include "state/errors.h"
#include "state/identity.h"

/* What must hold for anything at all, also a look from Python. */
bool rp_check_simulation(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const struct reb_simulation *sim = plugin->sim;
    const struct rp_numbers *numbers = &run->numbers;
    if (!sim || sim->extras != plugin->extras)
        return rp_fail(run, "the pebbles' operators were removed from the simulation: attach again");
    if (!rp_identify_particles(run)) return false;
    if (sim->G != numbers->G || sim->python_unit_l != numbers->units[0] || sim->python_unit_m != numbers->units[1] ||
        sim->python_unit_t != numbers->units[2])
        return rp_fail(run, "sim.G or the units changed after attaching: set them first, or change them back");
    return true;
}

bool rp_check_time(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const struct rp_disk *disk = &run->disk;
    const double now = plugin->sim->t;
    if (!isfinite(now)) return rp_fail(run, "the simulation's time is not finite");
    const double *supply_times = run->supply_table.data;
    if (!rp_supply_knows_time(&run->numbers.supply, supply_times, disk, now))
        return rp_fail(run, "t = %g is outside the times of the supply's run, %g to %g", now, supply_times[0],
                       supply_times[run->numbers.supply.n_times - 1]);
    if (rp_disk_covers_time(disk, now)) return true;
    return rp_fail(run, "t = %g is outside the times of the disk's table, %g to %g", now, disk->times[0],
                   disk->times[disk->n_times - 1]);
}

/* Variational particles follow gravity alone. So they are right only while no particle feels anything else. */
static bool refuse_variations(struct rp_run *run) {
    const char *fault = "variational particles follow gravity alone, and would miss";
    RP_EACH(struct rp_member, member, run->members) {
        const struct rp_label label = rp_label_of(run, (size_t)(member - rp_members(run)));
        if (member->role == RP_ADOPTED || member->role == RP_CARRIED)
            return rp_fail(run, "%s the drag on %s: give it to pebbles.add, and not to adopt", fault, label.text);
        if (member->role == RP_BODY && rp_has_effects(run, rp_bodies(run) + member->record))
            return rp_fail(run, "%s the migration, damping or growth of %s: detach first", fault, label.text);
    }
    return rp_fail(run, "%s the mass that pebbles bring: use massless pebbles, or detach first", fault);
}

bool rp_check_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const struct reb_simulation *sim = plugin->sim;
    if (sim->N_var && rp_changes_particles(run)) return refuse_variations(run);
    if (sim->dt < 0) return rp_fail(run, "drag, damping and growth cannot be integrated backwards: detach first");
    if (!(sim->dt > 0)) return rp_fail(run, "sim.dt is %g at t = %g, and must be positive", sim->dt, sim->t);
    return rp_accept_integrator(plugin) && rp_check_time(plugin);
}

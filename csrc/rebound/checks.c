#include "checks.h"

#include <math.h>

#include "integrators.h"
#include "state/errors.h"
#include "state/identity.h"

/* What must hold for anything at all, also a look from Python. */
bool rp_check_simulation(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const struct reb_simulation *sim = plugin->sim;
    struct rp_numbers *numbers = &run->numbers;
    if (!sim || sim->extras != plugin->extras)
        return rp_fail(run, "the pebbles' operators were removed from the simulation: attach again");
    if (sim->pre_timestep_modifications != plugin->pre_hook || sim->post_timestep_modifications != plugin->post_hook)
        return rp_fail(run, "sim.pre_timestep_modifications or sim.post_timestep_modifications was replaced, which "
                            "turns the pebbles off: add yours as a REBOUNDx operator, or use sim.heartbeat");
    numbers->star_lost |= sim->N < run->members.count || sim->N == 0;
    if (numbers->star_lost)
        return rp_fail(run, "the star (particle 0) was removed: detach the pebbles to go on without it");
    const struct reb_particle *star = sim->particles;
    if (!(star->m > 0 && isfinite(star->m + star->x + star->y + star->z + star->vx + star->vy + star->vz)))
        return rp_fail(run, "the star (particle 0) needs a positive mass and a finite state");
    if (sim->G != numbers->G || sim->python_unit_l != numbers->units[0] || sim->python_unit_m != numbers->units[1] ||
        sim->python_unit_t != numbers->units[2])
        return rp_fail(run, "sim.G or the units changed after attaching: set them first, or change them back");
    return rp_identify_particles(run);
}

bool rp_check_time(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const struct rp_disk *disk = &run->disk;
    const double now = plugin->sim->t;
    if (!isfinite(now)) return rp_fail(run, "the simulation's time is not finite");
    if (rp_disk_covers_time(disk, now)) return true;
    return rp_fail(run, "t = %g is outside the times of the disk's table, %g to %g", now, disk->times[0],
                   disk->times[disk->n_times - 1]);
}

bool rp_check_step(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    const struct reb_simulation *sim = plugin->sim;
    if (sim->N_var) return rp_fail(run, "variational particles cannot follow drag, damping or growth: detach first");
    if (sim->dt < 0) return rp_fail(run, "drag, damping and growth cannot be integrated backwards: detach first");
    if (!(sim->dt > 0)) return rp_fail(run, "sim.dt is %g at t = %g, and must be positive", sim->dt, sim->t);
    if (run->carried.count && (sim->additional_forces != plugin->force_hook || !sim->force_is_velocity_dependent))
        return rp_fail(run, "sim.additional_forces or sim.force_is_velocity_dependent was changed, which breaks "
                            "the drag of method=\"ias15\": add your force through REBOUNDx");
    return rp_accept_integrator(plugin) && rp_check_time(plugin);
}

#include "sightings.h"

#include <math.h>

#include "errors.h"
#include "matching.h"
#include "names.h"

#define DISTURBANCE 1e-3

void rp_remember_particles(struct rp_run *run) {
    const struct rp_particle *p = rp_particles(run);
    RP_EACH(struct rp_member, member, run->members) {
        struct rp_sighting *seen = &member->seen;
        seen->state = (struct rp_state){{p->x, p->y, p->z}, {p->vx, p->vy, p->vz}};
        seen->mass = p->m;
        seen->radius = p->r;
        if (seen->name != p->name) seen->name = p->name, seen->name_hash = rp_hash_of_name(p->name);
        p++;
    }
    run->integrator_has_run = false;
}

bool rp_is_disturbed(const struct rp_state *was, const struct rp_state *is, double old_mass, double mass,
                     double elapsed) {
    if (fabs(mass - old_mass) > DISTURBANCE * old_mass) return true;
    return elapsed == 0 &&
           (rp_relative_gap(was->x, is->x) > DISTURBANCE || rp_relative_gap(was->v, is->v) > DISTURBANCE);
}

bool rp_check_body(struct rp_run *run, size_t index) {
    const struct rp_particle *star = rp_particles(run), *p = star + index;
    if (!isfinite(p->x + p->y + p->z + p->vx + p->vy + p->vz + p->m + p->r) || p->m < 0 || p->r < 0)
        return rp_fail(run, "%s has a negative mass or radius, or a state that is not finite",
                       rp_label_of(run, index).text);
    if (index > 0 && p->m > 0 && p->x == star->x && p->y == star->y && p->z == star->z)
        return rp_fail(run, "%s is at the star's position", rp_label_of(run, index).text);
    return true;
}

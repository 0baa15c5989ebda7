/* Compares the particles with how we last saw them. This runs at every step, and must stay cheap. */
#ifndef RP_SIGHTINGS_H
#define RP_SIGHTINGS_H

#include "bodies.h"

/* The time for which the integrator has moved the particles since; 0 between steps. */
static inline double rp_time_unseen(const struct rp_run *run) {
    return run->integrator_has_run ? rp_time(run) - run->step_start : 0;
}

/* After a step, only the mass and the name can be the same. Never true of a state that is not a number. */
static inline bool rp_is_as_seen(const struct rp_run *run, size_t index) {
    const struct rp_particle *p = rp_particles(run) + index;
    const struct rp_sighting *seen = &rp_members(run)[index].seen;
    if (p->m != seen->mass || p->r != seen->radius || p->name != seen->name) return false;
    if (run->integrator_has_run) return p->x == p->x;
    const double *x = seen->state.x, *v = seen->state.v;
    return p->x == x[0] && p->y == x[1] && p->z == x[2] && p->vx == v[0] && p->vy == v[1] && p->vz == v[2];
}

/* Call after we or the integrator have changed particles whose identities are known. */
void rp_remember_particles(struct rp_run *run);

/* Whether someone has changed a body by enough to outdate its effects' rates. */
bool rp_is_disturbed(const struct rp_state *was, const struct rp_state *is, double old_mass, double mass,
                     double elapsed);

/* Refuses a body that no physics could follow. */
bool rp_check_body(struct rp_run *run, size_t index);

#endif

/* Who is who. REBOUND's particles have no identity, and a REBOUNDx parameter would make
 * `sim.add(particle.copy())` crash. So we keep a list of members in step with the particles, each with the
 * particle as it was last seen. Where the two differ, someone has edited sim->particles. */
#ifndef RP_IDENTITY_H
#define RP_IDENTITY_H

#include "run.h"

/* Gives each particle its member and each one with mass its body, and checks the star and the bodies. */
bool rp_identify_particles(struct rp_run *run);

/* As a step begins. From here on, a body that has left is known again only by its name. */
void rp_settle_identities(struct rp_run *run);

/* REBOUND has lowered N, and has yet to close the gap. */
void rp_note_removal(struct rp_run *run, size_t index);

/* No more than this many of the particles that we know are left. */
void rp_note_truncation(struct rp_run *run, size_t count);

#endif

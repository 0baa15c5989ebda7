/* Who is who. REBOUND's particles have no identity, and a REBOUNDx parameter would make
 * `sim.add(particle.copy())` crash. But particles are only ever appended, and each removal calls
 * sim->free_particle_ap, so a list in step with theirs can number them. */
#ifndef RP_IDENTITY_H
#define RP_IDENTITY_H

#include "run.h"

/* Numbers new particles, makes bodies of those with mass, and checks the bodies' states. */
bool rp_identify_particles(struct rp_run *run);
void rp_note_removal(struct rp_run *run, size_t index);

#endif

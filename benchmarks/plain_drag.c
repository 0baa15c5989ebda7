/* What a user would add to plain REBOUND: drag as a force, and a heartbeat that ends pebbles.
 * Particle 0 is the star and 1 the planet. G = M = 1. */
#include <math.h>

#include "rebound.h"

double eta, stokes, inner_edge;
int hits;

void drag(struct reb_simulation *sim) {
    const struct reb_particle *star = sim->particles;
    for (struct reb_particle *p = sim->particles + 2; p < sim->particles + sim->N; p++) {
        const double x = p->x - star->x, y = p->y - star->y, r = sqrt(x * x + y * y);
        const double omega = 1 / (r * sqrt(r)), spin = (1 - eta) * omega, rate = omega / stokes;
        p->ax += rate * (star->vx - spin * y - p->vx);
        p->ay += rate * (star->vy + spin * x - p->vy);
    }
}

static double distance2(const struct reb_particle *a, const struct reb_particle *b) {
    return (a->x - b->x) * (a->x - b->x) + (a->y - b->y) * (a->y - b->y);
}

void end_pebbles(struct reb_simulation *sim) {
    const struct reb_particle *star = sim->particles, *planet = star + 1;
    for (size_t i = sim->N - 1; i >= 2; i--) {
        const int hit = distance2(star + i, planet) < planet->r * planet->r;
        if (hit || distance2(star + i, star) < inner_edge * inner_edge) {
            hits += hit;
            reb_simulation_remove_particle(sim, i);
        }
    }
    if (sim->N == 2) reb_simulation_stop(sim);
}

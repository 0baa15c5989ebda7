/* What the code outside rebound/ may know of a REBOUND simulation. */
#ifndef RP_SIMULATION_H
#define RP_SIMULATION_H

#include <stddef.h>

#include "physics/orbit.h"

/* REBOUND's particle. rebound/lifetime.c asserts that the two agree. */
struct __attribute__((may_alias)) rp_particle {
    double x, y, z, vx, vy, vz, ax, ay, az, m, r;
    const char *name;
    void *ap, *sim;
};

/* Pointers into the simulation, so always up to date. */
struct rp_simulation {
    const double *t;
    void **particles;
    size_t *N, *N_active, *N_allocated; /* N_active is SIZE_MAX if all are active */
    const int *testparticle_type;       /* 1 if the particles past N_active pull on the active ones */
};

static inline struct rp_state rp_relative_to(const struct rp_particle *star, const struct rp_particle *p) {
    return (struct rp_state){{p->x - star->x, p->y - star->y, p->z - star->z},
                             {p->vx - star->vx, p->vy - star->vy, p->vz - star->vz}};
}

static inline void rp_place(struct rp_particle *p, const struct rp_particle *origin, const struct rp_state *s) {
    p->x = origin->x + s->x[0];
    p->y = origin->y + s->x[1];
    p->z = origin->z + s->x[2];
    p->vx = origin->vx + s->v[0];
    p->vy = origin->vy + s->v[1];
    p->vz = origin->vz + s->v[2];
}

#endif

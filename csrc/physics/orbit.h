/* Positions, velocities and the orbital elements that the physics needs. */
#ifndef RP_ORBIT_H
#define RP_ORBIT_H

struct rp_state {
    double x[3], v[3];
};

/* `a` is 0 if the orbit is not bound. */
struct rp_orbit {
    double a, e, inc;
};

static inline double rp_dot(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static inline struct rp_state rp_difference(const struct rp_state *a, const struct rp_state *b) {
    return (struct rp_state){{a->x[0] - b->x[0], a->x[1] - b->x[1], a->x[2] - b->x[2]},
                             {a->v[0] - b->v[0], a->v[1] - b->v[1], a->v[2] - b->v[2]}};
}

struct rp_orbit rp_orbit_of(const struct rp_state *state, double gm);

/* In [0, 2 pi). On a circular orbit, the azimuth. */
double rp_true_anomaly(const struct rp_state *state, double gm);

/* Moves a state along its Kepler orbit. The plugin supplies REBOUND's solver. */
struct rp_kepler {
    void (*advance)(const struct rp_kepler *self, struct rp_state *state, double gm, double duration);
};

static inline void rp_kepler_advance(const struct rp_kepler *kepler, struct rp_state *state, double gm,
                                     double duration) {
    kepler->advance(kepler, state, gm, duration);
}

#endif

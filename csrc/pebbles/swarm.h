/* A set of pebbles and the path window that they have yet to fly through. */
#ifndef RP_SWARM_H
#define RP_SWARM_H

#include "span.h"

struct rp_swarm {
    struct rp_array pebbles;
    double star_gm; /* the pebbles' azimuthal velocities are measured from its circular orbits */
    struct rp_path path;
    size_t reached; /* the moment of the path at which the pebbles are, or their span starts */

    bool in_span;
    struct rp_span span;
    size_t span_end, first_flying;
    double time_spent;
    struct rp_array tracks, rings, last_rings, gaps, scratch;
};

void rp_swarm_init(struct rp_swarm *swarm);
void rp_swarm_free(struct rp_swarm *swarm);

static inline struct rp_pebble *rp_pebbles(const struct rp_swarm *swarm) { return swarm->pebbles.data; }

static inline bool rp_swarm_is_behind(const struct rp_swarm *swarm) {
    return swarm->reached + 1 < swarm->path.moments.count;
}

/* Refers the pebbles' velocities to a star of another mass. */
void rp_swarm_rebase(struct rp_swarm *swarm, double star_gm);

/* Chooses the next span, which ends once it is long `enough`, and fits its tracks. Returns false if memory is short. */
bool rp_swarm_plan_span(struct rp_swarm *swarm, const struct rp_disk *disk, double inner_edge, double outer_edge,
                        bool interior_frame, double enough);

/* Call once the span's newborn pebbles have been added. */
void rp_swarm_open_span(struct rp_swarm *swarm);

/* Flies for a slice of wall time, and adds to *steps. Returns RP_NO_TROUBLE or the trouble. */
int rp_swarm_fly(struct rp_swarm *swarm, const struct rp_build *build, int64_t n_threads, double deadline,
                 int64_t *steps);

static inline bool rp_swarm_span_is_flown(const struct rp_swarm *swarm) {
    return swarm->first_flying >= swarm->pebbles.count;
}

/* A live pebble's state about the star, also in the middle of a span. */
struct rp_state rp_swarm_state(const struct rp_swarm *swarm, const struct rp_pebble *pebble);

/* Drops the pebbles that have ended, and starts the others' clocks again. */
void rp_swarm_close_span(struct rp_swarm *swarm);

#endif

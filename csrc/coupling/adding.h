/* Adding pebbles and reading them back. Python has checked the input, and called rp_catch_up. */
#ifndef RP_ADDING_H
#define RP_ADDING_H

#include "state/run.h"

/* The same for all pebbles if there is one, else one each. */
struct rp_traits {
    struct rp_grain grain;
    double mass;
};

struct rp_state_row {
    int64_t id;
    struct rp_state state;
    struct rp_traits traits;
};

RP_EXPORT bool rp_add(struct rp_run *run, size_t n, const double *positions, const double *velocities,
                      const struct rp_traits *traits, size_t n_traits, int method, bool in_ring);
RP_EXPORT bool rp_adopt(struct rp_run *run, size_t n, const int64_t *indices, const struct rp_traits *traits,
                        size_t n_traits, int method);
RP_EXPORT bool rp_read_state(struct rp_run *run, struct rp_state_row *rows);

#endif

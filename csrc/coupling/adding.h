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
/* The same for a ring whose grains come from the last `n_bins` of run->species. */
RP_EXPORT bool rp_add_sizes(struct rp_run *run, size_t n, const double *positions, const struct rp_traits *traits,
                            size_t n_traits, int method, size_t n_bins);
/* The radial velocity of each kind of grain in steady drift at `radius`, without gusts. */
RP_EXPORT bool rp_drift_velocities(struct rp_run *run, double radius, size_t n, const struct rp_traits *traits,
                                   double *velocities);
RP_EXPORT bool rp_adopt(struct rp_run *run, size_t n, const int64_t *indices, const struct rp_traits *traits,
                        size_t n_traits, int method);
RP_EXPORT bool rp_read_state(struct rp_run *run, struct rp_state_row *rows);

#endif

/* The path window: where the massive bodies were, relative to the star, at each of REBOUND's
 * recent steps. */
#ifndef RP_PATH_H
#define RP_PATH_H

#include <stdint.h>

#include "base/array.h"
#include "physics/orbit.h"

/* Pebbles see each body's mean mass and radius over a span in which they change by less than
 * this fraction. The star sets orbital phases, so it is held tighter. */
#define RP_BODY_CHANGE 1e-3
#define RP_STAR_CHANGE 1e-6

struct rp_moment {
    double time, star_gm;
};

struct rp_node {
    struct rp_state state;
    double acceleration[3];
    double gm, radius;
    double gap_alpha; /* 0 if the body opens no gap; negative for the disk's alpha, or else its alpha_radial */
    int64_t serial;
};

struct rp_path {
    size_t n_bodies;
    struct rp_array moments;
    struct rp_array nodes; /* [moment][body] */
};

enum rp_path_result { RP_RECORDED, RP_NO_MEMORY, RP_STEP_TOO_LONG };

static inline struct rp_moment *rp_moments(const struct rp_path *path) { return path->moments.data; }

static inline struct rp_node *rp_nodes(const struct rp_path *path, size_t moment) {
    return (struct rp_node *)path->nodes.data + moment * path->n_bodies;
}

/* Bodies of at least this GM are major, and there are few. Minor bodies' pull on each other is left
 * out, so that thousands of planetesimals cost in proportion to their number. */
double rp_major_gm(const struct rp_node *nodes, size_t n);

void rp_path_clear(struct rp_path *path);
bool rp_path_is_full(const struct rp_path *path);

/* Appends a moment; on an empty path this also fixes the number of bodies. A step too long to
 * interpolate is filled in along Kepler orbits. */
enum rp_path_result rp_path_record(struct rp_path *path, struct rp_moment moment, const struct rp_node *bodies,
                                   size_t n_bodies, const struct rp_kepler *kepler);

/* Whether these are the same bodies, where the path left them. */
bool rp_path_continues(const struct rp_path *path, struct rp_moment moment, const struct rp_node *bodies,
                       size_t n_bodies);

/* The last moment up to which masses and radii stay close to those at `first`, or the first that is
 * `enough` time later; at least first + 1. */
size_t rp_path_steady_until(const struct rp_path *path, size_t first, double enough);

#endif

/* One body's path over a span of the window, in the form that the kernel reads fastest: quintic
 * polynomials on equal cells of time, in a frame that turns with the body's mean motion. There
 * a circular orbit stands still and needs one cell, and any orbit stays within a small box. */
#ifndef RP_TRACK_H
#define RP_TRACK_H

#include "path.h"

/* A cell is x0 y0 x1 y1 ... x5 y5, and if the span is tilted also z0 ... z5 0 0. Coefficients
 * are of the time from the cell's middle, in cells. */
#define RP_FLAT_CELL 12
#define RP_TILTED_CELL 20

struct rp_track {
    int64_t serial;
    double gm, radius;
    double phase, rate;               /* the frame's angle is phase + rate * t */
    double inner, outer, half_angle;  /* the box that holds the body, surface included */
    double speed, acceleration, jerk; /* its greatest, in the frame */
    double cell_width, cells_per_time, last_cell;
    int cell_size;
    const double *cells; /* in `storage`, from the start of a cache line */
    struct rp_array storage;
};

enum rp_fit_result { RP_FITTED, RP_SPAN_TOO_LONG, RP_FIT_NO_MEMORY };

/* Fits moments `first` to `last`, with t = 0 at the first. One step always fits. */
enum rp_fit_result rp_track_fit(struct rp_track *track, const struct rp_path *path, size_t body, size_t first,
                                size_t last, bool tilted, struct rp_array *scratch);

/* Relative to the star, in the simulation's axes. */
struct rp_state rp_track_state(const struct rp_track *track, double t);

#endif

/* A span: a stretch of the path window that every pebble flies through on steps of its own. */
#ifndef RP_SPAN_H
#define RP_SPAN_H

#include <stdatomic.h>

#include "base/clock.h"
#include "centre.h"

struct rp_span {
    const struct rp_disk *disk;
    double start, length;
    double star_gm;
    double inner_edge, outer_edge;
    double root_alpha_radial;
    struct rp_gaps gaps;
    const struct rp_track *tracks;
    size_t n_tracks;
    const struct rp_ring *rings;     /* one for each track; NULL if the gas goes round the star alone */
    double quiet_inner, quiet_outer; /* between these radii it does so anyway */
    double major_gm;                 /* rp_major_gm of the bodies */
    bool tilted;                     /* a body leaves the midplane */
    bool flat;                       /* nothing does */
    bool varied;                     /* the gas or the Stokes numbers change from place to place */
    bool sized;                      /* some grains have a size, and no fixed Stokes number */
    bool diffuses, disperses;        /* the gas has radial gusts; it is gone by the span's end */
    bool one_cell;                   /* every track is a single cell in the midplane */
    bool gusty;
    bool restless; /* it is varied or diffuses */
};

/* These take the time from the start of the span. */
struct rp_system rp_system_in(const struct rp_span *span, double t);
struct rp_centre rp_centre_in(const struct rp_span *span, double t, double anchor); /* without the spin */

/* Changes y from the centre for `anchor` to the centre for its own radius. */
void rp_move_anchor(const struct rp_span *span, double t, double anchor, double y[6]);

/* What the threads share while they fly a span. */
struct rp_work {
    const struct rp_span *span;
    struct rp_pebble *pebbles;
    size_t count;
    double deadline; /* by rp_now; pebbles still flying then are put back, and lose nothing */
    atomic_size_t next;
    atomic_llong steps;
    atomic_int trouble;
};

enum { RP_NO_TROUBLE, RP_OUT_OF_MEMORY, RP_NOT_FINITE };

static inline bool rp_is_flying(const struct rp_pebble *pebble, const struct rp_span *span) {
    return pebble->fate == RP_ALIVE && pebble->t < span->length;
}

/* One build of the vector code. */
struct rp_build {
    const char *name;
    void (*fly)(struct rp_work *work);
    bool (*formula)(const char *name, int n_inputs, const double *const *inputs, unsigned varying, size_t n,
                    double *results);
};

#endif

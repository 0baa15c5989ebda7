/* The centre that a pebble and the gas around it go round: the star, and a share of each body inside. */
#ifndef RP_CENTRE_H
#define RP_CENTRE_H

#include "pebble.h"
#include "physics/mean_field.h"
#include "track.h"

/* The star, its gas and the bodies at one time. */
struct rp_system {
    struct rp_setting setting; /* about the star alone */
    size_t n_bodies;           /* 0 if the gas takes no notice of them */
    const struct rp_ring *rings;
    const struct rp_node *nodes;   /* where the bodies are; or, if NULL, */
    const struct rp_track *tracks; /* they are on these, at `track_time` */
    double track_time;
};

struct rp_centre {
    struct rp_state state; /* about the star */
    struct rp_setting setting;
    double anchor; /* the radius that it is the centre for */
};

/* Fills `rings`, one for each node. Returns false if memory is short. */
bool rp_find_rings(struct rp_array *rings, const struct rp_node *nodes, size_t n, double star_gm,
                   struct rp_array *scratch);

/* The centre of the gas that circles at radius `anchor`. */
struct rp_centre rp_centre_at(const struct rp_system *system, double anchor);

/* The same, but without the gas's spin. */
struct rp_centre rp_locate_centre(const struct rp_system *system, double anchor);

/* The centre of the gas at `position`, which is relative to the star. */
struct rp_centre rp_centre_of(const struct rp_system *system, const double position[3]);

/* Changes the coordinates y from one centre to another. NULL stands for the star, of `star_gm`. */
void rp_change_centre(double y[6], const struct rp_centre *from, const struct rp_centre *to, double star_gm);

#endif

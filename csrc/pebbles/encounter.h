/* How a pebble ends: on a body's surface, bound to it beyond escape, or across an edge. */
#ifndef RP_ENCOUNTER_H
#define RP_ENCOUNTER_H

#include "pebble.h"

/* A body of radius zero is given this fraction of its distance from the star, which ends even
 * a head-on fall in a few dozen steps. */
#define RP_SMALLEST_RADIUS 1e-10

/* A bound pebble's spiral is followed until it turns this many radians in a stopping time. */
static inline double rp_spiral_limit(int method) { return method == RP_HYBRID ? 4 : 100; }

/* One pebble step near one body. */
struct rp_encounter {
    double gm, radius;
    struct rp_state before, after; /* the pebble, relative to the body */
    double duration;               /* 0 if there is no `before` */
    double omega, stopping_time;
    double wind; /* the gas's speed past the body */
    double spiral_limit;
};

struct rp_contact {
    double fraction; /* of the step; above 1 if there was no contact */
    double speed;
};

#define RP_NO_CONTACT 2.0

struct rp_contact rp_find_contact(const struct rp_encounter *encounter);

/* The same for a pebble and a body that orbit a centre. Fills `impact` on contact. */
struct rp_step {
    struct rp_state before, after;
};
double rp_meet_body(const struct rp_setting *setting, const struct rp_pebble *pebble, const struct rp_step *path,
                    const struct rp_step *body_path, double duration, double gm, double radius,
                    struct rp_impact *impact);

/* The fraction of a step at which it first leaves [inner, outer], and through which edge.
 * The arguments are the cylindrical radius and its rate before and after. */
double rp_meet_edge(const double before[2], const double after[2], double duration, double inner, double outer,
                    int *fate);

#endif

/* The orbit-averaged equations of one disk's embryos. They share its pebbles and gas, and not their gravity. */
#ifndef RP_EQUATIONS_H
#define RP_EQUATIONS_H

#include "effects/model.h"

/* An embryo's variables. The last three are logarithms of the ratio to the starting value. RP_SUPPLIED is the
 * pebble mass that has entered the stream, which only the first embryo counts. */
enum { RP_MASS, RP_ICE, RP_ENVELOPE, RP_SUPPLIED, RP_LOG_A, RP_LOG_E, RP_LOG_INC, RP_VARIABLES };

enum { RP_WAITING, RP_GROWING, RP_AT_END, RP_DISPERSED, RP_IN_STAR, RP_LEFT_DISK, RP_UNBOUND, RP_TRACK_FAILED };

/* Bits of the regime that only tracks have. */
enum { RP_HITS_STAR = 1 << 16, RP_ESCAPES = 1 << 17, RP_RAN_DRY = 1 << 18 };

/* An embryo at one time. */
struct rp_snapshot {
    double time, mass, a, e, inc, radius, ice, gas;
};

/* What Python gives and gets for each embryo. */
struct rp_outcome {
    struct rp_snapshot state; /* at the start, and afterwards at the end */
    double isolation_time, snowline_time, edge_time;
    uint64_t doubts;
    int64_t status;
};

#define RP_MOST_STAGES 6

struct rp_grower {
    struct rp_outcome *outcome;
    struct rp_snapshot first;
    double y[RP_VARIABLES];
    unsigned regime;

    double point[RP_VARIABLES]; /* at which the equations are being worked out */
    struct rp_planet planet;    /* the same, as the effects see it */
    double slope[RP_VARIABLES]; /* their result */

    double start_slope[RP_VARIABLES], stages[RP_MOST_STAGES][RP_VARIABLES];
    double jacobian[3]; /* of the slope of ln a, by ln a, the mass and the time */
};

struct rp_disk_system {
    struct rp_model model;
    double star_mass, star_radius;
    struct rp_grower *growers;
    struct rp_planet **by_distance;
    size_t n;
    struct rp_flow_in flow;
    bool needs_radii; /* also for planets that take no pebbles */
};

#define RP_EACH_GROWING(grower, system)                                                                    \
    for (struct rp_grower *grower = (system)->growers; grower < (system)->growers + (system)->n; grower++) \
        if (grower->outcome->status == RP_GROWING)

struct rp_snapshot rp_snapshot_of(const struct rp_disk_system *system, const struct rp_grower *grower, double time);

/* The first half of the work at the growers' points: their planets' built-in rates, to which custom ones can be added.
 */
void rp_find_planets(struct rp_disk_system *system, double time);

/* The second half. */
void rp_find_slopes(struct rp_disk_system *system);

#endif

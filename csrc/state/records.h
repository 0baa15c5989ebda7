/* The records that a checkpoint keeps. Python reads and writes them by the names in rebound/layout.c. */
#ifndef RP_RECORDS_H
#define RP_RECORDS_H

#include "effects/model.h"

enum { RP_PLAIN, RP_BODY, RP_ADOPTED, RP_CARRIED };

/* A particle as we last saw it. A checkpoint holds zeros here. */
struct rp_sighting {
    struct rp_state state;
    double mass, radius;
    const char *name; /* only ever compared, since it may have been freed */
    uint64_t name_hash;
};

/* One for each of REBOUND's particles, in order. */
struct rp_member {
    int32_t serial; /* the particle's id, which follows it anywhere; -1 until it is identified */
    int32_t role;
    int32_t slot;   /* rises along the list, and stays while other particles come and go; a pebble's `host` */
    int32_t record; /* a body's position in run->bodies */
    struct rp_sighting seen;
};

enum { RP_SETTLED, RP_ARRIVED, RP_DEPARTING, RP_LEFT, RP_MERGED };

/* What others have done to a body since the last step began. */
struct rp_change {
    int64_t kind;
    double gain;           /* the mass that they have given it */
    struct rp_state state; /* about the star, before it gained mass or left */
    double radius;
};

/* When rates are sampled. Custom effects have a schedule of their own. */
enum { RP_BUILT_IN, RP_CUSTOM, RP_SCHEDULES };

struct rp_schedule {
    double time, due; /* of the last sample, and of the next */
    double began, interval, scatter, flux;
    int64_t samples;
};

/* A particle with mass, or one that an effect names. The record outlives the particle. */
struct rp_body {
    int64_t serial;
    int64_t index; /* in sim->particles; -1 once removed */
    int64_t heir;  /* the serial number of the body that it merged into, or -1 */
    int64_t hits;
    struct rp_change change;
    uint64_t name; /* where its latest name starts in run->names; 0 if it never had one */
    double mass;   /* when last seen */
    double mass_when_announced;
    double gap_alpha;      /* as in rp_node */
    double unrounded_mass; /* gains too small to have changed the particle's mass yet */

    int64_t first_effect, n_effects; /* in the run's effects */
    struct rp_rates rates;           /* those in force: the sum of `applied` */
    double isolation_mass, ice_fraction;
    int64_t feels_drag;
    double ice, envelope; /* parts of the mass; the rest is rock */
    double puffiness;     /* the factor that those have put on the radius, less 1 */
    int64_t regime, ever_isolated;
    uint64_t doubts; /* that it has been warned of */
    double isolation_time, merger_time;
    struct rp_orbit orbit; /* at the last sample */
    struct rp_rates sampled[RP_SCHEDULES], applied[RP_SCHEDULES];
};

/* How many pebbles of one species a body has caught, or (body = -1) have ended otherwise. */
struct rp_tally {
    int64_t body, species, count;
};

struct rp_event {
    int64_t id;
    double time, speed, true_anomaly, mass;
    int32_t body, fate;
};

struct rp_history_row {
    double time, mass, a, e, inc, efficiency;
    int64_t body;
    double radius, ice, gas;
};

/* Every single number that a checkpoint keeps. Pairs are sums for rp_accumulate. */
struct rp_numbers {
    double G;
    int64_t units[3];
    uint64_t seed;
    int64_t keep_events;
    int64_t interior_frame; /* gas and orbits go round all the mass inside them, and not the star alone */
    double inner_edge, outer_edge, innermost_launch;

    int64_t next_id, next_serial, star_lost, steps;
    double paused_from, paused_until; /* see rebound/pause.h */
    int64_t unsettled, reordered;     /* since the last step began: a body has a `change`; particles changed places */
    double last_step;
    int64_t carries_mass, used_sizes;
    double handover_interval; /* how long caught mass may wait for its planet */
    double injected[2], caught[2], lost[2];

    int64_t rates_are_fresh;
    double effects_time; /* up to which they have acted */
    struct rp_schedule schedules[RP_SCHEDULES];
    double least_inner_ratio; /* the lightest body that counts towards the centre of a kick; 0 for none */
    double longest_step;      /* that has been found short enough since the last sample */
    double gentle_step;       /* the same, but so short that one kick does for two */

    struct rp_flow_in flow;
    double supplied_before; /* by supplies that were replaced */
    double evaporated[2], ice[2], gas[2];
    struct rp_supply supply;
    double supplied[2], accreted[2], passed[2], blocked[2];
    double history_interval, next_history;
    int64_t warned_off_table, warned_of_coarse_drag, warned_of_inactive_planets, warned_of_open_giants;
};

#endif

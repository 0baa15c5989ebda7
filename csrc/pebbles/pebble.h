/* One pebble, and the gas as it feels it. */
#ifndef RP_PEBBLE_H
#define RP_PEBBLE_H

#include "physics/drag.h"
#include "physics/orbit.h"

enum { RP_HYBRID, RP_DIRECT, RP_IAS15 };
enum { RP_FULL_EQUATION, RP_COUPLED, RP_COASTING, RP_REGIMES };
enum { RP_ALIVE, RP_ACCRETED, RP_INNER_EDGE, RP_OUTER_EDGE, RP_REMOVED };

/* The components of a pebble's state about its centre. RP_V_PHI is measured from the local
 * circular orbit. */
enum { RP_R, RP_PHI, RP_Z, RP_V_R, RP_V_PHI, RP_V_Z };

struct rp_impact {
    double speed, true_anomaly;
    double arrival[3]; /* the velocity relative to the body before its pull took hold */
};

/* Lanes take and return pebbles one at a time, so each is one record rather than a column. */
struct rp_pebble {
    int64_t id;
    union {
        double y[6];
        struct rp_impact impact; /* once accreted */
    };
    double t; /* since the start of the span being flown; past its end, the pebble waits */
    double h; /* the next step to try; 0 if unknown */
    struct rp_grain grain;
    double mass;
    double gust, planar_gusts[2], gust_end; /* vertical; radial and azimuthal */
    double anchor;                          /* in a span, y is about the centre for this radius; if 0, about the star */
    uint64_t random;
    uint64_t fingerprint; /* of what was last written into an adopted particle */
    int32_t host;         /* the serial number of that particle */
    int32_t body;         /* the serial number of the body that was hit */
    int16_t method, fate;
    int32_t coupled; /* the regime; all but the first use the SCA */
    int64_t species; /* its bin of a size distribution, counted from 1; or 0 */
};

struct rp_gaps {
    const struct rp_gap *list; /* of gaps.c */
    size_t count;
    bool moving;
};

/* A centre and the gas that goes round it, at one time. */
struct rp_setting {
    const struct rp_disk *disk;
    double gm, time;
    double spin; /* of physics/mean_field.h */
    struct rp_gaps gaps;
};

struct rp_flow {
    struct rp_gas gas;
    struct rp_drag drag;
    double omega;
    double velocity[3]; /* the gas's, in the components of y */
};

/* With the pebble's own gusts. */
struct rp_flow rp_flow_at(const struct rp_setting *setting, const struct rp_pebble *pebble, const double y[6]);

struct rp_state rp_to_cartesian(const double y[6], double star_gm);
void rp_from_cartesian(const struct rp_state *state, double star_gm, double y[6]);

/* The cylindrical radius and its rate. */
void rp_radial_motion(const struct rp_state *state, double motion[2]);

/* The drag's acceleration of a pebble at a Cartesian state. Returns the stopping time. */
double rp_drag_acceleration(const struct rp_setting *setting, const struct rp_pebble *pebble,
                            const struct rp_state *state, double acceleration[3]);

/* Sets y's velocity to that of steady drift, with no planets. */
void rp_set_steady_drift(const struct rp_setting *setting, const struct rp_pebble *pebble, double y[6]);

/* A new pebble, yet to be placed. */
struct rp_pebble rp_new_pebble(int64_t id, uint64_t seed, int method, const struct rp_disk *disk);

/* Starts a pebble in steady drift from its position. If `in_layer`, first draws its height from
 * the turbulent layer. */
void rp_launch(struct rp_pebble *pebble, const struct rp_setting *setting, bool in_layer);

#endif

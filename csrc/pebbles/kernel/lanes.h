/* The kernel's working state. A lane holds one pebble; a pack is one vector of lanes; a pool
 * is the packs of one regime, stepped together so that their latencies overlap. */
#ifndef RP_LANES_H
#define RP_LANES_H

#include "base/runge_kutta.h"
#include "pebbles/encounter.h"
#include "pebbles/patches.h"
#include "pebbles/span.h"
#include "physics/drift.h"
#include "physics/turbulence.h"

#define PACKS 6
#define POOL_LANES (PACKS * RP_WIDTH)

/* The SCA holds up to this Stokes number. */
#define SCA_STOKES 0.1

/* What it takes to read a track, for each lane. */
struct reading {
    vec cells_per_time, last_cell;
    vbits cells; /* the address of the first */
};

/* A place in each lane's track: the cell's address, and the time from its middle. */
struct bookmark {
    vbits cell;
    vec u;
};

/* Where each lane's body is in its turning frame at one stage. */
struct sighting {
    struct bookmark mark;
    vec x[3];
};

/* How a pebble nears a body, and the rates at which it crosses the gaps to the body's box (approach.h). */
struct approach {
    vec gap, speed, acceleration;
    vec unused_acceleration; /* the part of that which the body does not have just now */
    vec across, along, caution;
    vec body_rate, box_rate;
};

/* Each lane has its own list of the bodies that it must resolve. A slot is one place in those
 * lists, so a pack pays for its longest list and not for every body. */
struct slot {
    struct pack *pack;
    struct slot *next; /* in the batch; link_slots sets these two */
    vec gm, radius, phase, rate;
    struct reading reading;
    vec inner, outer, half_angle, speed, acceleration, jerk, cell_width;
    /* At the stage being worked out. */
    vec angle;  /* the pebble's, in the body's turning frame */
    vec orbit3; /* the cube of the body's distance from the star */
    vec radial, azimuthal, height, distance3;
    /* For the whole step, from its start. */
    vec sine, cosine;            /* of the angle */
    vec distance, tide;          /* the tide is GM / distance^3 */
    vec passing, greatest_speed; /* the pebble's along the azimuth in the frame, and a bound on that between the two */
    struct approach approach;
    struct sighting sightings[STAGES];
    const struct rp_track *track[RP_WIDTH];
    vec only_cell[RP_FLAT_CELL]; /* in columns, if the span has `one_cell` */
    vec share, major;            /* how much of the body belongs to the centre; and 1 or 0, by rp_major_gm */
};

/* Each lane's centre. The excess is the mean pull that the gas balances, besides that of the centre's mass. */
struct frame {
    vec gm, inverse_gm, spin;
    vec sway;                     /* the farthest that the centre is from the star */
    vec core_gm, averaged_excess; /* of the star and the averaged bodies; the excess as a fraction */
};

/* One body's part in that: the shares of its mass and of its mean pull, and its excess. */
struct part {
    vec inside, balanced, excess;
};

/* An averaged body that moves the star by too much to ignore, since the tracks are relative to the star. */
struct swayer {
    vec gm;
    const struct rp_track *track;
};

/* The gas at each lane's pebble. Constant unless the span is restless. */
struct surroundings {
    vec values[RP_QUANTITIES], root_alpha;
    vec lag, radial; /* eta and the gas's velocity, with the frame's spin and the radial gusts */
    vec stokes, inverse_stokes, coupling;
    vec linear; /* 1 or 0 */
};

/* What the phases of a survey hand on to each other. */
struct findings {
    struct cylindrical terminal;
    vec stopping_time;
    vec wander;                  /* the speed across or away from the circular drift */
    vec nearest, nearest_before; /* the distance to a resolved body or the centre, now and at the last survey */
    mask sca_holds, near_body;
};

struct pack {
    vec y[6], t, h;
    vec rates[STAGES][6];
    vec point[6], time; /* of the stage being worked out, with its place and the bodies' pull */
    struct place at;
    struct cylindrical pull;
    vec trial;            /* the length of the step being tried */
    vec before[6], taken; /* the start and length of a step that is yet to be examined, or 0 */
    vec gust, planar_gusts[2], gust_end;
    vbits random;
    mask smooth; /* false where coasting had to stop */
    vec grain_size, grain_density;
    vec stop; /* the time at which the next step must end, at the latest */
    vec busy, hybrid, spiral_limit;
    vec ring_pull, ring_gap; /* of the bodies that are averaged over their orbits */
    vec haste, longest;      /* the longest step allowed is 1 / haste */
    vec inverse_tolerance, inverse_azimuthal_tolerance;
    vec error2; /* of the step being tried, in tolerances */
    struct findings found;
    struct surroundings gas;
    struct rp_patches *patches;
    vbits patch_keys;
    vec patch[2][RP_QUANTITIES][4]; /* a copy of each lane's, in columns: [value or change][quantity][power] */
    struct frame frame;
    vec anchor, anchor_before;
    struct part *parts; /* for each body, if `disturbed` */
    struct swayer *swayers;
    size_t n_swayers;
    bool disturbed, centred; /* whether in any lane a body changes the gas's motion, and its centre */
    struct rp_pebble *pebble[RP_WIDTH];
    struct slot *slots;
    size_t n_slots, n_ready; /* in use, and ever used */
    uint8_t *resolved;       /* for each body, the lanes that resolve it */
    unsigned occupied;
};

/* Some of a pool's packs. A stage is one long chain of dependent operations, so it is done in
 * short phases, each for the whole batch, which the processor can overlap. */
struct batch {
    struct pack *packs[PACKS + 1]; /* ends with NULL */
    struct slot *slots;            /* the first of all the packs' slots, once link_slots has run */
    bool disturbed;                /* any of them is */
};

#define EACH_PACK(pack, batch) for (struct pack *const *next_ = (batch)->packs, *pack; (pack = *next_); next_++)
#define EACH_SLOT(each, pack) \
    for (struct slot *each = (pack)->slots, *each##_end = each + (pack)->n_slots; each < each##_end; each++)

#define EACH_SLOT_OF_BATCH(slot, batch) for (struct slot *slot = (batch)->slots; slot; slot = slot->next)

INLINE void link_slots(struct batch *batch) {
    struct slot **link = &batch->slots;
    EACH_PACK(pack, batch)
        EACH_SLOT(slot, pack) {
            slot->pack = pack;
            *link = slot;
            link = &slot->next;
        }
    *link = NULL;
}

struct pool {
    struct pack packs[PACKS];
    int n_busy;
    struct rp_pebble *waiting[RP_REGIMES * POOL_LANES];
    int n_waiting;
};

/* The pool's packs that hold a pebble, but for those whose bit is set in `left_out`. */
INLINE struct batch occupied_packs(struct pool *pool, unsigned left_out) {
    struct batch batch = {{NULL}, NULL, false};
    for (int p = 0, n = 0; p < PACKS; p++)
        if (pool->packs[p].occupied && !(left_out >> p & 1)) {
            batch.packs[n++] = pool->packs + p;
            batch.disturbed |= pool->packs[p].disturbed;
        }
    return batch;
}

INLINE void set_stokes(struct surroundings *gas, int l, double stokes) {
    LANE(gas->stokes, l) = stokes;
    LANE(gas->inverse_stokes, l) = 1 / stokes;
    LANE(gas->coupling, l) = 1 / (1 + stokes * stokes);
}

INLINE void start_pull(struct pack *pack) { pack->pull = (struct cylindrical){pack->ring_pull, splat(0), splat(0)}; }

INLINE mask is_well_coupled(const struct pack *pack) {
    return (pack->hybrid > 0) & (pack->gas.stokes <= SCA_STOKES) & (pack->gas.linear > 0);
}

INLINE void load_lane(struct pack *pack, int l, struct rp_pebble *pebble) {
    for (int c = 0; c < 6; c++) LANE(pack->y[c], l) = pebble->y[c];
    LANE(pack->t, l) = pebble->t;
    LANE(pack->h, l) = pebble->h > 0 ? pebble->h : INFINITY;
    LANE(pack->taken, l) = 0;
    LANE(pack->gust, l) = pebble->gust;
    for (int k = 0; k < 2; k++) LANE(pack->planar_gusts[k], l) = pebble->planar_gusts[k];
    LANE(pack->random, l) = pebble->random;
    LANE(pack->smooth, l) = -1;
    LANE(pack->grain_size, l) = pebble->grain.size;
    LANE(pack->grain_density, l) = pebble->grain.density;
    LANE(pack->gust_end, l) = pebble->gust_end;
    LANE(pack->anchor, l) = pebble->anchor;
    LANE(pack->busy, l) = 1;
    LANE(pack->hybrid, l) = pebble->method == RP_HYBRID;
    LANE(pack->spiral_limit, l) = rp_spiral_limit(pebble->method);
    if (pebble->grain.stokes > 0 && pebble->grain.stokes != LANE(pack->gas.stokes, l))
        set_stokes(&pack->gas, l, pebble->grain.stokes);
    pack->pebble[l] = pebble;
    pack->occupied |= 1u << l;
}

INLINE void read_lane(const vec from[6], int l, double y[6]) {
    for (int c = 0; c < 6; c++) y[c] = LANE(from[c], l);
}

INLINE struct rp_pebble *unload_lane(struct pool *pool, struct pack *pack, int l) {
    struct rp_pebble *pebble = pack->pebble[l];
    read_lane(pack->y, l, pebble->y);
    pebble->t = LANE(pack->t, l);
    pebble->h = LANE(pack->h, l);
    pebble->gust = LANE(pack->gust, l);
    for (int k = 0; k < 2; k++) pebble->planar_gusts[k] = LANE(pack->planar_gusts[k], l);
    pebble->random = LANE(pack->random, l);
    pebble->gust_end = LANE(pack->gust_end, l);
    pebble->anchor = LANE(pack->anchor, l);
    LANE(pack->busy, l) = 0;
    pack->occupied &= ~(1u << l);
    pool->n_busy--;
    return pebble;
}

#define EACH_SET_LANE(l, bits) \
    for (unsigned rest_ = (bits), l = 0; rest_ && (l = (unsigned)__builtin_ctz(rest_), 1); rest_ &= rest_ - 1)

#endif

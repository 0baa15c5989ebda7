/* The start of a step: its first stage, how long it may be, and whether the SCA holds. */
#ifndef RP_SURVEY_H
#define RP_SURVEY_H

#include "approach.h"
#include "gusts.h"
#include "neighbours.h"
#include "pairs.h"

/* The SCA holds for a well-coupled pebble while t_s^2 GM / d^3 (the error that it makes in the
 * position, relative to d) is small and an encounter lasts several stopping times. */
#define SCA_TIDE 3e-4
#define SCA_ENCOUNTER 3.0

/* To return to the SCA, those must hold with this to spare, and the velocity must be terminal
 * to this fraction of the speed through the gas. */
#define SCA_MARGIN 2.0
#define RELAXED 0.05

/* A step may end this much closer to a body than where the SCA fails. */
#define SCA_OVERSHOOT 0.85

/* No step covers more than this fraction of the radius. */
#define RADIAL_STRIDE 0.1

/* The error allowed in a step, relative to the distance from the nearest body or to
 * LARGEST_SCALE times the radius. SMALLEST_SCALE keeps it above rounding errors. */
#define HYBRID_TOLERANCE 1e-5
#define DIRECT_TOLERANCE 1e-8
#define LARGEST_SCALE 1e-2
#define SMALLEST_SCALE 1e-6
/* Across the orbit Lobatto's pair is held to this fraction of that, which makes it as accurate as Cash and Karp's. */
#define BOLD_TOLERANCE 0.4

/* A coast covers at most this fraction of the step that would otherwise be allowed. To start one takes less. */
#define COAST_FRACTION 0.6
#define COAST_MARGIN 1.25

/* The lanes that need the scalar code's attention. */
struct notices {
    unsigned near_body, near_edge, change_regime, coasts;
};

/* The gas and the bodies where the pebbles are. */
INLINE void look_around(const struct rp_span *span, struct batch *batch, bool flat) {
    EACH_PACK(pack, batch) {
        for (int c = 0; c < 6; c++) pack->point[c] = pack->y[c];
        pack->time = pack->t;
        find_period(pack, flat);
    }
    find_places(span, batch);
    EACH_PACK(pack, batch) choose_neighbours(span, pack);
    link_slots(batch);
    sight_bodies(span, batch, NULL, 0, 1, flat);
    turn_bodies(batch, 0, flat);
    find_pulls(span, batch, 0, flat);
}

/* Whether the next COASTED_GUSTS keep a pebble in the SCA far from all bodies and edges, whatever they are. */
static __attribute__((noinline)) unsigned may_coast(const struct rp_span *span, const struct pack *pack,
                                                    double margin) {
    const struct place *at = &pack->at;
    const vec *rates = pack->rates[0], gust = RP_GUST_LENGTH * margin * at->inverse_omega;
    const vec wander = vabs(rates[RP_R]) + gust_speed(pack, splat(span->root_alpha_radial));
    const vec vertical = span->flat ? splat(0) : vabs(rates[RP_Z]) + gust_speed(pack, pack->gas.root_alpha);
    vec rate = splat(0);
    EACH_SLOT(slot, pack) {
        const vec azimuthal = (rates[RP_PHI] - slot->rate) * at->radius;
        const vec speed = vabs(azimuthal) + wander + vertical + slot->speed;
        rate = vmax(approach_rate(slot, at, pack->frame.sway, azimuthal, wander, speed), rate);
    }
    const vec reach = COASTED_GUSTS * gust * wander;
    const vec room =
        vmin(vmin(at->radius - span->inner_edge, span->outer_edge - at->radius), RADIAL_STRIDE * at->radius);
    return lane_bits(pack->smooth & (COASTED_GUSTS * gust * rate < COAST_FRACTION * APPROACH) &
                     (reach < COAST_FRACTION * vmin(room, 0.3 * pack->ring_gap)) &
                     (gust * wander < pack->gas.values[RP_RESOLUTION] * at->radius));
}

/* The share of the drift that leaving the SCA at every passage of a distant body may add. */
#define SWITCHING_DRIFT 0.005

/* Leaving the SCA and returning shifts a pebble by t_s^2 times the change in the pull, the same way at every passage.
 * These are the lanes where that would add up, and which therefore keep to the full equation between passages. */
static __attribute__((noinline)) mask would_ratchet(const struct rp_span *span, const struct pack *pack,
                                                    double margin) {
    const struct place *at = &pack->at;
    const vec stopping_time = pack->gas.stokes * at->inverse_omega;
    const vec allowed = SWITCHING_DRIFT * 4 * M_PI * vabs(pack->gas.values[RP_ETA]) * square(at->omega) * at->radius;
    mask ratchets = splat(0) > 0;
    EACH_SLOT(slot, pack) {
        const vec gap = vmax(slot->inner - at->radius, at->radius - slot->outer) - pack->frame.sway;
        const vec passing = vabs(at->omega - slot->rate), speed = passing * at->radius + slot->speed;
        const mask leaves = (margin * square(stopping_time) * slot->gm > SCA_TIDE * cube(gap)) |
                            (margin * SCA_ENCOUNTER * speed * stopping_time > gap);
        ratchets |= leaves & (gap > (1 - 1 / RP_CLEARANCE) * at->radius) &
                    (stopping_time * slot->gm * passing > allowed * square(gap));
    }
    return ratchets & is_disturbed(span, pack);
}

INLINE double sca_margin(bool coupled) { return coupled ? 1 : SCA_MARGIN; }

INLINE void find_first_rates(struct pack *pack, bool coupled, bool flat) {
    const struct surroundings *gas = &pack->gas;
    const struct place at = pack->at;
    const struct cylindrical wind = lane_gas_velocity(pack, &at, flat);
    const struct cylindrical terminal = terminal_velocity(&at, wind, pack->pull, gas->stokes, gas->coupling);
    const struct cylindrical v = coupled ? terminal : velocity_in(pack->y);
    position_rates(&at, v, flat, pack->rates[0]);
    if (!coupled) velocity_rates(pack, &at, v, wind, pack->pull, flat, pack->rates[0]);

    struct findings *found = &pack->found;
    found->terminal.r = terminal.r;
    found->terminal.phi = terminal.phi;
    if (!flat) found->terminal.z = terminal.z;
    found->stopping_time = gas->stokes * at.inverse_omega;
    found->wander = coupled ? vabs(v.r) : vabs(v.r) + vabs(v.phi - wind.phi * gas->coupling);
    found->nearest_before = found->nearest;
    found->nearest = at.radius;
    found->sca_holds = is_well_coupled(pack);
    found->near_body = splat(0) > 0;
}

/* The limits on a step that the resolved bodies have no part in. */
INLINE void limit_step(const struct rp_span *span, struct pack *pack, bool coupled, bool flat) {
    const struct surroundings *gas = &pack->gas;
    const struct place *at = &pack->at;
    /* Narrow features of a table, and the averaged bodies, must not be stepped over. */
    const vec stride =
        vmin(vmin(2 * gas->values[RP_RESOLUTION], splat(RADIAL_STRIDE)) * at->radius, 0.2 * pack->ring_gap);
    vec rate = vabs(pack->rates[0][RP_R]) / stride;
    if (!coupled) rate = vmax(rate, at->omega * vmax(gas->inverse_stokes * (1 / STABLE_STEP), splat(1)));
    if (coupled && !flat) rate = vmax(rate, at->omega * gas->stokes * (1 / STABLE_STEP));
    pack->haste = vmax(rate, splat(1 / span->length));
}

INLINE void find_speeds(struct slot *slot, bool flat) {
    const struct pack *pack = slot->pack;
    slot->passing = (pack->rates[0][RP_PHI] - slot->rate) * pack->at.radius;
    const vec planar2 = square(slot->passing) + square(pack->found.wander);
    slot->greatest_speed = vsqrt(flat ? planar2 : planar2 + square(pack->rates[0][RP_Z])) + slot->speed;
}

/* What one body means for the SCA and for the step's length. */
INLINE void heed_body(struct slot *slot, bool coupled, bool bold) {
    struct pack *pack = slot->pack;
    struct findings *found = &pack->found;
    const double margin = sca_margin(coupled);
    const vec lag = square(found->stopping_time) * slot->tide;
    const vec too_brief = SCA_ENCOUNTER * slot->greatest_speed * found->stopping_time; /* nearer than this */
    found->sca_holds &= (margin * lag < SCA_TIDE) & (margin * too_brief < slot->distance);
    found->near_body |= (slot->distance < 3 * slot->radius) |
                        ((lag > square(pack->spiral_limit)) & (slot->tide > 24 * square(pack->at.omega)));
    found->nearest = vmin(slot->distance, found->nearest);
    if (bold) {
        const vec sca_fails = vmax(slot->distance * rough_cbrt(lag * (1 / SCA_TIDE)), too_brief);
        measure_approach(slot, vmax(SCA_OVERSHOOT * sca_fails, 3 * slot->radius));
    } else {
        const vec approach =
            approach_rate(slot, &pack->at, pack->frame.sway, slot->passing, found->wander, slot->greatest_speed);
        pack->haste = vmax((coupled ? approach : vmax(vsqrt(slot->tide), approach)) * (1 / APPROACH), pack->haste);
    }
}

INLINE void set_tolerances(struct pack *pack, bool bold) {
    const vec radius = pack->at.radius;
    /* Errors last until drag forgets them, so loosely coupled pebbles are held tighter. */
    const vec hybrid = vmax(HYBRID_TOLERANCE * vmin(0.3 * pack->gas.inverse_stokes, splat(1)), splat(DIRECT_TOLERANCE));
    const vec tolerance = choose(pack->hybrid > 0, hybrid, splat(DIRECT_TOLERANCE));
    const vec along = tolerance * vmax(pack->found.nearest, SMALLEST_SCALE * radius);
    const vec across = (bold ? BOLD_TOLERANCE : 1) * vmin(along, tolerance * LARGEST_SCALE * radius);
    const vec both = 1 / (along * across);
    pack->inverse_tolerance = both * along;
    pack->inverse_azimuthal_tolerance = both * across * radius;
}

/* A body's pull changes on a time that goes as its distance. The last step's error knows only where that began. */
INLINE void scale_next_step(struct pack *pack) {
    pack->h *= choose(pack->taken > 0, pack->found.nearest / pack->found.nearest_before, splat(1));
}

/* Call after look_around. */
INLINE void survey(const struct rp_span *span, const struct batch *batch, bool coupled, bool flat) {
    EACH_PACK(pack, batch) find_first_rates(pack, coupled, flat);
    EACH_PACK(pack, batch) limit_step(span, pack, coupled, flat);
    EACH_SLOT_OF_BATCH(slot, batch) find_speeds(slot, flat);
    if (is_bold(span, coupled)) {
        EACH_SLOT_OF_BATCH(slot, batch) measure_closing(span, slot, flat);
        EACH_SLOT_OF_BATCH(slot, batch) heed_body(slot, coupled, true);
        EACH_PACK(pack, batch) {
            set_tolerances(pack, true);
            scale_next_step(pack);
        }
    } else {
        EACH_SLOT_OF_BATCH(slot, batch) heed_body(slot, coupled, false);
        EACH_PACK(pack, batch) set_tolerances(pack, false);
    }
}

/* Whether the last step may have touched an edge. A cubic strays from the range of its ends by at most 4/27 of the sum
 * of its slopes there. */
INLINE mask may_meet_edge(const struct rp_span *span, const struct pack *pack) {
    const mask stepped = pack->taken > 0;
    const vec *y = pack->y, *before = pack->before, start = choose(stepped, before[RP_R], y[RP_R]);
    const vec stray = choose(stepped, 0.15 * pack->taken * (vabs(y[RP_V_R]) + vabs(before[RP_V_R])), splat(0));
    return stray >= vmin(vmin(start, y[RP_R]) - span->inner_edge, span->outer_edge - vmax(start, y[RP_R]));
}

/* Call after the survey. */
INLINE struct notices take_notice(const struct rp_span *span, struct pack *pack, int regime, bool flat) {
    const bool coupled = regime != RP_FULL_EQUATION;
    vec *y = pack->y;
    const struct place at = pack->at;
    const struct cylindrical terminal = pack->found.terminal;
    mask holds = pack->found.sca_holds;
    if (pack->disturbed && lane_bits(holds)) holds &= vnot(would_ratchet(span, pack, sca_margin(coupled)));
    const mask stepped = pack->taken > 0;
    mask change;
    if (coupled) {
        /* A pebble that arrives where the SCA fails keeps the velocity that it came with. */
        const mask adopt = holds | stepped;
        y[RP_V_R] = choose(adopt, terminal.r, y[RP_V_R]);
        y[RP_V_PHI] = choose(adopt, terminal.phi, y[RP_V_PHI]);
        if (!flat) y[RP_V_Z] = choose(adopt, terminal.z, y[RP_V_Z]);
        change = vnot(holds);
    } else {
        const struct cylindrical v = velocity_in(y), wind = lane_gas_velocity(pack, &at, flat);
        vec off2 = square(v.r - terminal.r) + square(v.phi - terminal.phi);
        vec slip2 =
            square(terminal.r - wind.r) + square(terminal.phi - wind.phi) + square(1e-12 * at.omega * at.radius);
        if (!flat) {
            off2 += square(v.z - terminal.z);
            slip2 += square(terminal.z - wind.z);
        }
        change = holds & stepped & (off2 < RELAXED * RELAXED * slip2);
    }

    const mask near_edge = may_meet_edge(span, pack);
    unsigned coasts = 0;
    if (regime == RP_COASTING) coasts = may_coast(span, pack, 1);
    if (regime == RP_COUPLED && span->gusty) coasts = lane_bits(stepped) & may_coast(span, pack, COAST_MARGIN);
    return (struct notices){lane_bits(pack->found.near_body), lane_bits(near_edge), lane_bits(change), coasts};
}

#endif

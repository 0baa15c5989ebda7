#include "encounter.h"

#include <math.h>

/* The wind and the tide can free a bound pebble only if they reach 0.17 of the body's pull at
 * the widest point of its orbit. */
#define BEYOND_ESCAPE 0.1

static double cubic(const double c[4], double u) { return c[0] + u * (c[1] + u * (c[2] + u * c[3])); }

/* A root is the first multiple of this at which the cubic is <= 0. */
#define ROOT_BITS 40
#define ROOT_SPACING 0x1p-40

/* Most paths cross an edge almost straight, and then Newton's method is quick. Returns whether it found the root. */
static bool find_lone_root(const double c[4], double *root) {
    if (!(4 * fabs(c[2]) + 6 * fabs(c[3]) < -c[1])) return false;
    double u = -c[0] / c[1];
    for (int i = 0; i < 4; i++) u -= cubic(c, u) / (c[1] + u * (2 * c[2] + 3 * u * c[3]));
    *root = ceil(u / ROOT_SPACING) * ROOT_SPACING;
    return *root > 0 && *root <= 1 && cubic(c, *root) <= 0 && cubic(c, *root - ROOT_SPACING) > 0;
}

/* The first u in [0, 1] at which the cubic with these end values and slopes is <= 0. */
static double first_root(double start, double start_slope, double end, double end_slope) {
    if (start <= 0) return 0;
    const double c3 = start_slope + end_slope - 2 * (end - start);
    const double c[4] = {start, start_slope, end - start - start_slope - c3, c3};
    double inside = 1, root;
    if (end <= 0 && find_lone_root(c, &root)) return root;
    if (end > 0) {
        /* It can only dip below zero and return, so look at its minimum. */
        const double discriminant = c[2] * c[2] - 3 * c[3] * c[1];
        if (!(discriminant > 0)) return RP_NO_CONTACT;
        inside = -c[1] / (c[2] + sqrt(discriminant));
        if (!(inside > 0 && inside < 1 && cubic(c, inside) <= 0)) return RP_NO_CONTACT;
    }
    double outside = 0;
    for (int i = 0; i < ROOT_BITS; i++) {
        const double middle = (inside + outside) / 2;
        if (cubic(c, middle) <= 0) inside = middle;
        else outside = middle;
    }
    return inside;
}

static double energy_after(const struct rp_encounter *e) {
    return rp_dot(e->after.v, e->after.v) / 2 - e->gm / sqrt(rp_dot(e->after.x, e->after.x));
}

static bool is_captured(const struct rp_encounter *e, double distance, double energy) {
    const double turning2 = e->gm / (distance * distance * distance) * e->stopping_time * e->stopping_time;
    if (!(energy < 0 && turning2 > e->spiral_limit * e->spiral_limit)) return false;
    const double widest = -e->gm / energy;
    const double push = (e->wind + 1.5 * e->omega * widest) / e->stopping_time + 3 * e->omega * e->omega * widest;
    return push * widest * widest < BEYOND_ESCAPE * e->gm;
}

/* Linear drag shrinks an orbit at constant eccentricity, until its pericentre grazes the body. */
static double speed_at_end_of_spiral(const struct rp_encounter *e, double energy) {
    const struct rp_orbit orbit = rp_orbit_of(&e->after, e->gm);
    if (orbit.a * (1 - orbit.e) > e->radius) return sqrt(e->gm * (1 + orbit.e) / e->radius);
    return sqrt(2 * (energy + e->gm / e->radius));
}

struct rp_contact rp_find_contact(const struct rp_encounter *e) {
    const struct rp_state *a = e->duration > 0 ? &e->before : &e->after, *b = &e->after;
    const double radius2 = e->radius * e->radius, start2 = rp_dot(a->x, a->x), end2 = rp_dot(b->x, b->x);
    /* The squared distance is a parabola along a straight path, so a cubic follows it well. */
    const double u = first_root(start2 - radius2, 2 * e->duration * rp_dot(a->x, a->v), end2 - radius2,
                                2 * e->duration * rp_dot(b->x, b->v));
    if (u == 0) return (struct rp_contact){0, sqrt(rp_dot(a->v, a->v))};

    const double energy = energy_after(e);
    if (u <= 1) {
        /* Energy changes slowly where speed does not. Inside the body only the start's is known. */
        const double start_energy = rp_dot(a->v, a->v) / 2 - e->gm / sqrt(start2);
        const double mean = end2 > radius2 / 16 ? start_energy + u * (energy - start_energy) : start_energy;
        return (struct rp_contact){u, sqrt(fmax(0, 2 * (mean + e->gm / e->radius)))};
    }
    if (is_captured(e, sqrt(end2), energy)) return (struct rp_contact){1, speed_at_end_of_spiral(e, energy)};
    return (struct rp_contact){RP_NO_CONTACT, 0};
}

/* The body gets no recoil from pulling the pebble in, so it must not get the momentum of the
 * fall either. A pebble that drag has bound brings what it had in the disk. */
static void find_arrival(const struct rp_setting *setting, const struct rp_pebble *pebble, double y[6],
                         const struct rp_encounter *e, const struct rp_state *body, double arrival[3]) {
    const struct rp_state *near = e->duration > 0 ? &e->before : &e->after;
    const double speed2 = rp_dot(near->v, near->v);
    const double excess = speed2 - 2 * e->gm / fmax(e->radius, sqrt(rp_dot(near->x, near->x)));
    if (excess > 0) {
        for (int k = 0; k < 3; k++) arrival[k] = near->v[k] * sqrt(excess / speed2);
        return;
    }
    rp_set_steady_drift(setting, &(struct rp_pebble){.grain = pebble->grain}, y);
    const struct rp_state drifting = rp_to_cartesian(y, setting->gm);
    for (int k = 0; k < 3; k++) arrival[k] = drifting.v[k] - body->v[k];
}

/* What decides whether a bound pebble stays so. The drag on one that moves with the body gives the wind and the
 * stopping time. */
static void find_surroundings(const struct rp_setting *setting, const struct rp_pebble *pebble,
                              const struct rp_state *body, struct rp_encounter *e) {
    double drag[3];
    const double distance = sqrt(rp_dot(body->x, body->x));
    e->stopping_time = rp_drag_acceleration(setting, pebble, body, drag);
    e->wind = sqrt(rp_dot(drag, drag)) * e->stopping_time;
    e->omega = sqrt(setting->gm / distance) / distance;
}

double rp_meet_body(const struct rp_setting *setting, const struct rp_pebble *pebble, const struct rp_step *path,
                    const struct rp_step *body_path, double duration, double gm, double radius,
                    struct rp_impact *impact) {
    struct rp_encounter encounter = {
        .gm = gm,
        .radius = radius,
        .before = rp_difference(&path->before, &body_path->before),
        .after = rp_difference(&path->after, &body_path->after),
        .duration = duration,
        .spiral_limit = rp_spiral_limit(pebble->method),
    };
    if (energy_after(&encounter) < 0) find_surroundings(setting, pebble, &body_path->after, &encounter);
    const struct rp_contact contact = rp_find_contact(&encounter);
    if (contact.fraction > 1) return contact.fraction;

    const double early = rp_true_anomaly(&body_path->before, setting->gm + gm);
    const double late = rp_true_anomaly(&body_path->after, setting->gm + gm);
    impact->true_anomaly = fmod(2 * M_PI + early + contact.fraction * remainder(late - early, 2 * M_PI), 2 * M_PI);
    impact->speed = contact.speed;
    double y[6];
    rp_from_cartesian(&path->after, setting->gm, y);
    find_arrival(setting, pebble, y, &encounter, &body_path->after, impact->arrival);
    return contact.fraction;
}

double rp_meet_edge(const double before[2], const double after[2], double duration, double inner, double outer,
                    int *fate) {
    const double early = duration * before[1], late = duration * after[1];
    const double inward = first_root(before[0] - inner, early, after[0] - inner, late);
    const double outward =
        isfinite(outer) ? first_root(outer - before[0], -early, outer - after[0], -late) : RP_NO_CONTACT;
    *fate = inward <= outward ? RP_INNER_EDGE : RP_OUTER_EDGE;
    return fmin(inward, outward);
}

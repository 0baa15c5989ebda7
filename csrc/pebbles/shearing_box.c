#include "shearing_box.h"

#include "base/runge_kutta.h"
#include "encounter.h"

#define TOLERANCE 1e-8
#define MOST_STEPS 2000000

/* The SCA carries small pebbles in from the box's edge, and is held to a far stricter limit
 * than in the swarm, since these trajectories are few. */
#define SCA_STOKES 0.03
#define SCA_TIDE 1e-4

enum { X, Y, VX, VY };

struct box {
    double q, eta, stokes, radius, half_length;
};

/* In the SCA, also overwrites the state's velocity. */
static void find_rates(const struct box *box, bool coupled, double s[4], double rates[6]) {
    const double distance2 = s[X] * s[X] + s[Y] * s[Y], tide = box->q / (distance2 * sqrt(distance2));
    const double gas = -box->eta - 1.5 * s[X], stokes = box->stokes;
    if (coupled) {
        const double radial = -tide * s[X] - 2 * box->eta, azimuthal = -tide * s[Y];
        s[VX] = stokes * (radial + 2 * stokes * azimuthal) / (1 + stokes * stokes);
        s[VY] = gas + stokes * (azimuthal - stokes * radial / 2) / (1 + stokes * stokes);
    }
    rates[X] = s[VX];
    rates[Y] = s[VY];
    rates[VX] = coupled ? 0 : 2 * s[VY] + (3 - tide) * s[X] - s[VX] / stokes;
    rates[VY] = coupled ? 0 : -2 * s[VX] - tide * s[Y] - (s[VY] - gas) / stokes;
}

static struct rp_state as_state(const double s[4]) { return (struct rp_state){{s[X], s[Y], 0}, {s[VX], s[VY], 0}}; }

/* Returns the squared error in tolerances. rates[0] holds the first stage. */
static double try_step(const struct box *box, bool coupled, const double s[4], double rates[STAGES][6], double h,
                       double longest, double result[4]) {
    for (int stage = 1; stage < STAGES; stage++) {
        for (int c = 0; c < 4; c++) result[c] = s[c] + h * combine(stage_weight[stage], stage, rates, c);
        find_rates(box, coupled, result, rates[stage]);
    }
    double error2 = 0;
    for (int c = 0; c < 4; c++) {
        result[c] = s[c] + h * combine(result_weight, STAGES, rates, c);
        error2 += square(h * combine(error_weight, STAGES, rates, c) * (c < VX ? 1 : longest));
    }
    return error2 / (TOLERANCE * TOLERANCE * (s[X] * s[X] + s[Y] * s[Y]));
}

/* Returns RP_ACCRETED, RP_OUTER_EDGE for a pebble that left the box, or RP_ALIVE if undecided. */
static int follow(const struct box *box, double x, double y) {
    const double stokes = box->stokes, headwind = box->eta / (1 + stokes * stokes);
    double s[4] = {x, y, -2 * stokes * headwind, -1.5 * x - headwind}, h = INFINITY;
    struct rp_encounter encounter = {.gm = box->q,
                                     .radius = fmax(box->radius, RP_SMALLEST_RADIUS),
                                     .omega = 1,
                                     .stopping_time = stokes,
                                     .wind = box->eta,
                                     .spiral_limit = rp_spiral_limit(RP_HYBRID)};
    for (int step = 0; step < MOST_STEPS; step++) {
        const double distance = sqrt(s[X] * s[X] + s[Y] * s[Y]), tide = box->q / cube(distance);
        const double speed = sqrt(s[VX] * s[VX] + s[VY] * s[VY]);
        const bool coupled =
            stokes <= SCA_STOKES && stokes * stokes * tide < SCA_TIDE && 10 * speed * stokes < distance;
        double rates[STAGES][6], next[4];
        find_rates(box, coupled, s, rates[0]);
        encounter.after = as_state(s);
        if (rp_find_contact(&encounter).fraction <= 1) return RP_ACCRETED;
        if (fabs(s[Y]) > 1.05 * box->half_length) return RP_OUTER_EDGE;

        double longest = 0.3 * fmin(distance / speed, sqrt(distance / fabs(s[VX])));
        if (!coupled) longest = fmin(longest, fmin(1, STABLE_STEP * stokes));
        h = fmin(h, longest);
        const double error2 = try_step(box, coupled, s, rates, h, longest, next);
        encounter.before = encounter.after;
        encounter.duration = error2 <= 1 ? h : 0;
        if (error2 <= 1) memcpy(s, next, sizeof s);
        h *= step_factor(error2);
    }
    return RP_ALIVE;
}

void rp_shearing_box(double q, double eta, double stokes, double radius, double half_length, size_t n, const double *x,
                     int8_t *fates) {
    const struct box box = {q, eta, stokes, radius, half_length};
    const double corotation = -eta / (1 + stokes * stokes) / 1.5;
    for (size_t i = 0; i < n; i++) fates[i] = (int8_t)follow(&box, x[i], copysign(half_length, x[i] - corotation));
}

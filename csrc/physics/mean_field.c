#include "mean_field.h"

/* Six eccentric anomalies average the fourth power of the distance exactly. */
#define ANOMALIES 6
#define HALF_ROOT_3 0.8660254037844386
static const double cosines[ANOMALIES] = {1, 0.5, -0.5, -1, -0.5, 0.5};
static const double sines[ANOMALIES] = {0, HALF_ROOT_3, HALF_ROOT_3, 0, -HALF_ROOT_3, -HALF_ROOT_3};

/* Successive terms of a ring's pull tend to this ratio where the series is used. */
#define TAIL 0.97

struct rp_ring rp_ring_of(const struct rp_state *state, double gm, double inner_gm) {
    const double total = inner_gm + gm, arm = inner_gm / total, other_arm = gm / total;
    struct rp_ring ring = {.gm = gm, .reduced_gm = gm * arm, .q = gm / inner_gm, .reach = INFINITY};
    const double distance = sqrt(rp_dot(state->x, state->x));
    const double a = 1 / (2 / distance - rp_dot(state->v, state->v) / total);
    if (!(a > 0 && a < INFINITY)) return ring;

    const double speed = sqrt(total / a), e_cos = 1 - distance / a, e_sin = rp_dot(state->x, state->v) / (a * speed);
    double second = 0, fourth = 0, mean2 = 0, mean4 = 0;
    for (int i = 0; i < ANOMALIES; i++) {
        const double f = 1 - a / distance * (1 - cosines[i]);
        const double g = (distance * sines[i] + a * e_sin * (1 - cosines[i])) / speed;
        const double d = a * (1 - e_cos * cosines[i] + e_sin * sines[i]), weight = d / (a * ANOMALIES);
        const double d2 = d * d, z2 = square(f * state->x[2] + g * state->v[2]);
        second += weight * (d2 - 3 * z2);
        fourth += weight * (3 * d2 * d2 - 30 * d2 * z2 + 35 * z2 * z2);
        mean2 += weight * d2;
        mean4 += weight * d2 * d2;
    }
    ring.a = a;
    ring.reach = RP_CLEARANCE * a * (1 + sqrt(e_cos * e_cos + e_sin * e_sin));
    ring.quadrupole = 0.75 * ring.reduced_gm * second;
    ring.hexadecapole = 15. / 64 * ring.reduced_gm * (cube(arm) + cube(other_arm)) * fourth;
    ring.tail = TAIL * square(fmax(arm, other_arm)) * mean4 / mean2;
    return ring;
}

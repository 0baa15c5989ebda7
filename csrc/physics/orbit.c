#include "orbit.h"

#include <math.h>

#define CIRCULAR 1e-6

/* e cos(f) and e sin(f), and the angular momentum. */
static void eccentricity_components(const struct rp_state *s, double gm, double *along, double *across,
                                    double momentum[3]) {
    momentum[0] = s->x[1] * s->v[2] - s->x[2] * s->v[1];
    momentum[1] = s->x[2] * s->v[0] - s->x[0] * s->v[2];
    momentum[2] = s->x[0] * s->v[1] - s->x[1] * s->v[0];
    const double momentum2 = rp_dot(momentum, momentum), scale = 1 / (gm * sqrt(rp_dot(s->x, s->x)));
    *along = momentum2 * scale - 1;
    *across = sqrt(momentum2) * rp_dot(s->x, s->v) * scale;
}

struct rp_orbit rp_orbit_of(const struct rp_state *state, double gm) {
    double along, across, momentum[3];
    eccentricity_components(state, gm, &along, &across, momentum);
    const double e2 = along * along + across * across;
    const double tilt2 = momentum[0] * momentum[0] + momentum[1] * momentum[1];
    const double inc = tilt2 > 0 ? atan2(sqrt(tilt2), momentum[2]) : momentum[2] > 0 ? 0 : M_PI;
    return (struct rp_orbit){e2 < 1 ? rp_dot(momentum, momentum) / (gm * (1 - e2)) : 0, sqrt(e2), inc};
}

double rp_true_anomaly(const struct rp_state *state, double gm) {
    double along, across, momentum[3];
    eccentricity_components(state, gm, &along, &across, momentum);
    const double angle = hypot(along, across) > CIRCULAR ? atan2(across, along) : atan2(state->x[1], state->x[0]);
    return angle < 0 ? angle + 2 * M_PI : angle;
}

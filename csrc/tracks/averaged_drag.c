#include "averaged_drag.h"

#define ANOMALIES 24
#define ORIENTATIONS 4
/* A rounder or flatter orbit decays at the same rate as this one. */
#define LEAST 1e-7

static void cross(const double a[3], const double b[3], double result[3]) {
    for (int k = 0; k < 3; k++) result[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

struct rp_orbit rp_averaged_drag(const struct rp_model *model, const struct rp_planet *planet) {
    const double a = planet->orbit.a, e = fmax(planet->orbit.e, LEAST), inc = fmax(planet->orbit.inc, LEAST);
    const double gm = model->G * planet->star_mass, speed = sqrt(gm / a), minor = sqrt(1 - e * e);
    const double sine = sin(inc), cosine = cos(inc), length = a * speed * minor;
    const double momentum[3] = {0, -length * sine, length * cosine}, tilting[3] = {0, -cosine, -sine};
    const int n_anomalies = e + inc > 2 * LEAST ? ANOMALIES : 4, n_orientations = inc > LEAST ? ORIENTATIONS : 1;
    struct rp_orbit sum = {0, 0, 0};
    for (int j = 0; j < n_orientations; j++) {
        const double omega = M_PI / 2 * (j + 0.5) / n_orientations, c = cos(omega), s = sin(omega);
        const double along[3] = {c, s * cosine, s * sine}, across[3] = {-s, c * cosine, c * sine};
        for (int i = 0; i < n_anomalies; i++) {
            const double anomaly = 2 * M_PI * (i + 0.5) / n_anomalies, C = cos(anomaly), S = sin(anomaly);
            const double dwell = 1 - e * C;
            struct rp_state state;
            for (int k = 0; k < 3; k++) {
                state.x[k] = a * ((C - e) * along[k] + minor * S * across[k]);
                state.v[k] = speed / dwell * (minor * C * across[k] - S * along[k]);
            }
            /* Gauss's equations, for a force along the slip. */
            double slip[3], torque[3], first[3], second[3];
            const double weight =
                -rp_drag_rate(model, planet, &state, gm, slip) * dwell / (n_anomalies * n_orientations);
            cross(state.x, slip, torque);
            cross(slip, momentum, first);
            cross(state.v, torque, second);
            sum.a += weight * 2 * a * rp_dot(state.v, slip) / gm;
            sum.e += weight * (rp_dot(first, along) + rp_dot(second, along)) / (gm * e);
            sum.inc += weight * rp_dot(torque, tilting) / (length * inc);
        }
    }
    return sum;
}

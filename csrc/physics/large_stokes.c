#include "large_stokes.h"

#include "formula.h"

/* In Hill radii: the distance of the last resonance before the planet. */
#define LAST_RESONANCE 1.9

/* Pebbles drift so slowly that all meet the planet, and again and again until they are caught or cross. */
static double plateau(double stokes, double radius_over_hill) {
    /* The authors' script lacks the first cap. */
    const double escapes = (1 - fmin(1, 3.8 / stokes)) * (1 - fmin(1, 2.36 * sqrt(radius_over_hill)));
    return (1 - escapes) / (1 - 0.39 * escapes);
}

/* Above this Stokes number a resonance holds the pebbles outside the planet. */
static double trapping_stokes(double q, double eta, double hill) {
    const double b = LAST_RESONANCE, e = sqrt(1.5 * eta * b / hill);
    const double along = 8.71 * e / cube(b), across = 9 * (0.747 - 1.73 * square(e / b)) / square(b);
    const double kick = sqrt(square(b) + 4. / 3 * (square(along) + square(across) + 2 * e * across)) - b;
    const double weak = 28 * M_PI * eta / (3 * b * square(hill) * kick), mass = cbrt(q / 3e-6);
    return weak >= 168 / mass ? weak : 36 * (eta / 1e-3) / square(mass);
}

double rp_efficiency_large_stokes(double q, double eta, double stokes, double radius_ratio) {
    if (stokes < 1) return rp_efficiency_2d(q, eta, stokes, 0, radius_ratio, 1);
    if (stokes * square(cbrt(q)) < 5.58 * eta) {
        const double speed = circular_velocity(q, eta, 1);
        const double ballistic = stokes * all_ballistic_2d(q, eta, 1, radius_ratio, square(speed));
        return fmin(1, fmax(all_settling_2d(q, eta, 1, speed), ballistic));
    }
    const double hill = cbrt(q / 3);
    return stokes <= trapping_stokes(q, eta, hill) ? plateau(stokes, radius_ratio / hill) : 0;
}

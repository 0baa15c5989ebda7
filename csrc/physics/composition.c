#include "composition.h"

#include <math.h>

/* Rock of 3 g/cm^3, against ice of 1 and the Earth's mean of 5.495 within its equator. */
#define ROCK_OVER_ICE 3.0
#define EARTH_OVER_ROCK (5.495 / 3)

/* With this fraction of gas, a planet has the radius of an observed one. */
#define FULL_ENVELOPE 0.05

/* In Earth radii, by Chen & Kipping (2017). */
static double observed_radius(double earth_masses) {
    const double neptunian = fmin(fmax(earth_masses, 2.04), 131.6);
    return 1.008 * pow(fmin(earth_masses, 2.04), 0.279) * pow(neptunian / 2.04, 0.589) *
           pow(fmax(earth_masses, 131.6) / 131.6, -0.044);
}

double rp_puffiness(double earth_masses, double ice, double gas) {
    const double core = ice > 0 || gas > 0 ? cbrt(1 - gas + (ROCK_OVER_ICE - 1) * ice) : 1;
    if (!(gas > 0)) return core;
    const double observed = observed_radius(earth_masses) / cbrt(earth_masses * EARTH_OVER_ROCK);
    return core + fmax(0, observed - core) * fmin(1, gas / FULL_ENVELOPE);
}

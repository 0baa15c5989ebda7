#include "gas_accretion.h"

#include "formula.h"
#include "gap.h"
#include "rebound_pebbles.h"

/* In au, Julian years and solar masses. */
#define SOLAR_GM (1.3271244e20 * square(365.25 * 86400) / cube(1.495978707e11))

double rp_gas_accretion_rate(double mass, double star_mass, double a, double surface_density, double aspect,
                             double alpha, double opacity, double accretion_rate, int liu) {
    const double q = mass / star_mass, h = vmax(aspect, RP_LEAST_ASPECT);
    const double contraction = EARTH_OVER_SUN * rp_contraction_rate(mass / EARTH_OVER_SUN, opacity);
    const double flow = gap_depth(gap_parameter(q, h, alpha)) * surface_density * sqrt(SOLAR_GM * star_mass * a);
    const double capture = flow * (liu ? rp_capture_rate_liu(q) : rp_capture_rate_tanigawa(q, h));
    return vmin(vmin(capture, contraction), vmax(accretion_rate, 0));
}

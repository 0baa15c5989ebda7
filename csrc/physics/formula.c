/* The public scalar functions of rebound_pebbles.h. */
#include "formula.h"

#include "rebound_pebbles.h"

FUSED double rp_efficiency_2d(double q, double eta, double stokes, double e, double radius_ratio, int saturate) {
    const double rate = rate_2d(q, eta, stokes, e, radius_ratio);
    return saturate ? saturation(rate) : rate;
}

FUSED double rp_efficiency_3d(double q, double eta, double stokes, double alpha, double aspect, double e, double inc,
                              double radius_ratio, int vertical_only, int saturate) {
    const double rate = rate_3d(q, eta, stokes, alpha, aspect, e, inc, radius_ratio, !vertical_only);
    return saturate ? saturation(rate) : rate;
}

double rp_settling_rate_2d(double q, double eta, double stokes, double e) {
    return settling_rate_2d(q, eta, stokes, e);
}

double rp_ballistic_rate_2d(double q, double eta, double stokes, double e, double radius_ratio) {
    return ballistic_rate_2d(q, eta, stokes, e, radius_ratio);
}

double rp_saturation(double rate) { return saturation(rate); }

double rp_circular_velocity(double q, double eta, double stokes) { return circular_velocity(q, eta, stokes); }

double rp_relative_velocity(double q, double eta, double stokes, double e) {
    return relative_velocity(q, eta, stokes, e);
}

double rp_transition_velocity(double q, double stokes) { return transition_velocity(q, stokes); }

double rp_transition_mass(double eta, double stokes) { return transition_mass(eta, stokes); }

double rp_settling_fraction(double q, double eta, double stokes, double e) {
    return settling_fraction(q, eta, stokes, e);
}

double rp_settling_radius(double q, double eta, double stokes, double e) { return settling_radius(q, eta, stokes, e); }

double rp_ballistic_radius(double q, double eta, double stokes, double e, double radius_ratio) {
    return ballistic_radius(q, eta, stokes, e, radius_ratio);
}

int rp_regime(double q, double eta, double stokes, double e) { return (int)regime(q, eta, stokes, e); }

double rp_pebble_scale_height(double stokes, double alpha, double aspect) {
    return pebble_scale_height(stokes, alpha, aspect);
}

double rp_isolation_mass_lambrechts(double aspect) { return isolation_mass_lambrechts(aspect); }

double rp_isolation_mass_bitsch(double aspect, double alpha, double pressure_slope) {
    return isolation_mass_bitsch(aspect, alpha, pressure_slope);
}

#include "calibrated.h"

#include "rebound_pebbles.h"

FUSED double rp_efficiency_calibrated_in_flow(double q, double eta, double stokes, double e, double radius_ratio,
                                              double inc, double alpha, double aspect, double dwell) {
    const double beyond = beyond_calibration(q, eta, stokes, e, radius_ratio, inc, alpha, aspect);
    return efficiency_calibrated(q, eta, stokes, e, radius_ratio, inc, alpha, aspect, dwell, beyond);
}

double rp_efficiency_calibrated(double q, double eta, double stokes, double e, double radius_ratio, double inc,
                                double alpha, double aspect) {
    return rp_efficiency_calibrated_in_flow(q, eta, stokes, e, radius_ratio, inc, alpha, aspect, 1);
}

/* The formulas as Python calls them: X(name, expression), where the includer's A(k) is input k. */
#ifndef RP_FORMULA_TABLE_H
#define RP_FORMULA_TABLE_H

#include "calibrated.h"
#include "formula.h"
#include "gap.h"
#include "rebound_pebbles.h"

INLINE vec saturated_if(vec flag, vec rate) { return choose(flag > 0, saturation(rate), rate); }

/* Negative outside the fit's range, so that Python can warn. */
INLINE vec signed_calibrated(vec q, vec eta, vec stokes, vec e, vec radius, vec inc, vec alpha, vec aspect) {
    const vec beyond = beyond_calibration(q, eta, stokes, e, radius, inc, alpha, aspect);
    const vec value = vabs(efficiency_calibrated(q, eta, stokes, e, radius, inc, alpha, aspect, splat(1), beyond));
    return choose(is_outside_calibration(beyond, alpha, aspect), -value, value);
}

/* For formulas that branch, and so are written for one value at a time. L(k) is one lane of input k. */
#define L(k) LANE(A(k), lane)
#define BY_LANE(call)                             \
    ({                                            \
        vec lanes = splat(0);                     \
        EACH_LANE(lane) LANE(lanes, lane) = call; \
        lanes;                                    \
    })

#define FORMULAS(X)                                                                                                 \
    X(torque, BY_LANE(rp_torque(L(0), L(1), L(2), L(3), L(4), L(5), L(6), L(7), L(8) > 0)))                         \
    X(gap_depth, gap_depth(gap_parameter(A(0), A(1), A(2))))                                                        \
    X(gap_profile, gap_profile_at(A(0), A(1), A(2), A(3)))                                                          \
    X(gas_accretion_rate, BY_LANE(rp_gas_accretion_rate(L(0), L(1), L(2), L(3), L(4), L(5), L(6), L(7), L(8) > 0))) \
    X(efficiency_2d, saturated_if(A(5), rate_2d(A(0), A(1), A(2), A(3), A(4))))                                     \
    X(efficiency_3d, saturated_if(A(9), rate_3d(A(0), A(1), A(2), A(3), A(4), A(5), A(6), A(7), 1 - A(8))))         \
    X(efficiency_calibrated, signed_calibrated(A(0), A(1), A(2), A(3), A(4), A(5), A(6), A(7)))                     \
    X(efficiency_large_stokes, BY_LANE(rp_efficiency_large_stokes(L(0), L(1), L(2), L(3))))                         \
    X(settling_rate_2d, settling_rate_2d(A(0), A(1), A(2), A(3)))                                                   \
    X(ballistic_rate_2d, ballistic_rate_2d(A(0), A(1), A(2), A(3), A(4)))                                           \
    X(saturation, saturation(A(0)))                                                                                 \
    X(circular_velocity, circular_velocity(A(0), A(1), A(2)))                                                       \
    X(relative_velocity, relative_velocity(A(0), A(1), A(2), A(3)))                                                 \
    X(transition_velocity, transition_velocity(A(0), A(1)))                                                         \
    X(transition_mass, transition_mass(A(0), A(1)))                                                                 \
    X(settling_fraction, settling_fraction(A(0), A(1), A(2), A(3)))                                                 \
    X(settling_radius, settling_radius(A(0), A(1), A(2), A(3)))                                                     \
    X(ballistic_radius, ballistic_radius(A(0), A(1), A(2), A(3), A(4)))                                             \
    X(regime, regime(A(0), A(1), A(2), A(3)))                                                                       \
    X(pebble_scale_height, pebble_scale_height(A(0), A(1), A(2)))                                                   \
    X(isolation_mass_lambrechts, isolation_mass_lambrechts(A(0)))                                                   \
    X(isolation_mass_bitsch, isolation_mass_bitsch(A(0), A(1), A(2)))

#endif

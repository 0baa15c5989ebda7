/* The two Runge-Kutta pairs that the kernel steps with. Both have STAGES stages. */
#ifndef RP_PAIRS_H
#define RP_PAIRS_H

#include "base/runge_kutta.h"
#include "pebbles/span.h"

struct pair {
    const double *time, (*weight)[STAGES], *result, *error;
};

static const struct pair cash_karp = {stage_time, stage_weight, result_weight, error_weight};

/* In the SCA a body moves a pebble so little that a step mostly adds up a known pull along a known path. This pair has
 * the times and weights of Lobatto's rule, which adds up polynomials of degree 9 exactly, where Cash and Karp's stops
 * at degree 4. The stages' weights give order 4 for any equation, and were fitted to leave each term of order 5 below
 * 1e-4. The error is a fifth difference of the rates. tests/pebbles/test_steps.py checks all this. */
static const struct pair lobatto = {
    .time = (const double[]){0.0, 0.11747233803526796, 0.3573842417596774, 0.6426157582403225, 0.8825276619647324, 1.0},
    .weight =
        (const double[][STAGES]){
            {0},
            {0.11747233803526796},
            {-0.271924307307973, 0.6293085490676504},
            {0.5785708077168317, -0.7457402195027064, 0.8097851700261972},
            {-0.4019411251937124, 1.4164781308125085, -1.0512232223586326, 0.9192138787045689},
            {0.06902302647339387, -2.0695715447784244, 4.572591972673006, -2.23489018000436, 0.6628467256363842},
        },
    .result = (const double[]){0.03333333333333266, 0.18923747814892444, 0.2774291885177438, 0.27742918851774107,
                               0.18923747814892575, 0.033333333333332334},
    .error = (const double[]){-0.004356774205932753, 0.01038076252558452, -0.012569029800591582, 0.012569029800591628,
                              -0.010380762525584659, 0.004356774205932847},
};

/* A body that stands still in its frame needs few steps of either pair. There Cash and Karp's is kept, and with it the
 * very hits that earlier versions gave. */
INLINE bool is_bold(const struct rp_span *span, bool coupled) { return coupled && !span->one_cell; }

#endif

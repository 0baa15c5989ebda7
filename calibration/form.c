/* The library's own form of the fit, with constants from the caller. */
#define RP_WIDTH 4
#include "physics/calibrated_form.h"

const int sizes[] = {PLANAR_SHARES, PLANAR_STEPS, LAYER_SHARES, LAYER_STEPS};

/* `inputs` holds `n` rows of eight vectors. */
void evaluate(const struct calibration *constants, size_t n, const double *inputs, double *results, bool flat) {
    for (size_t i = 0; i < n; i++) {
        vec x[8];
        memcpy(x, inputs + 8 * RP_WIDTH * i, sizeof x);
        const vec result =
            flat ? calibrated_form(constants, x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], splat(1), true)
                 : calibrated_form(constants, x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], splat(1), false);
        memcpy(results + RP_WIDTH * i, &result, sizeof result);
    }
}

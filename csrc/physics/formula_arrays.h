/* The formulas over arrays. Included once for each instruction set. */
#include "formula.h"

#define MOST_INPUTS 10
/* Inputs are copied in blocks, so that one loop serves arrays, constants and ragged ends. */
#define BLOCK 32

INLINE vec saturated_if(vec flag, vec rate) { return choose(flag > 0, saturation(rate), rate); }

#define A(k) in[k][i]
#define FORMULA(formula, expression)                         \
    static void formula##_block(vec in[][BLOCK], vec *out) { \
        for (int i = 0; i < BLOCK; i++) out[i] = expression; \
    }

#define FORMULAS(X)                                                                                         \
    X(efficiency_2d, saturated_if(A(5), rate_2d(A(0), A(1), A(2), A(3), A(4))))                             \
    X(efficiency_3d, saturated_if(A(9), rate_3d(A(0), A(1), A(2), A(3), A(4), A(5), A(6), A(7), 1 - A(8)))) \
    X(settling_rate_2d, settling_rate_2d(A(0), A(1), A(2), A(3)))                                           \
    X(ballistic_rate_2d, ballistic_rate_2d(A(0), A(1), A(2), A(3), A(4)))                                   \
    X(saturation, saturation(A(0)))                                                                         \
    X(circular_velocity, circular_velocity(A(0), A(1), A(2)))                                               \
    X(relative_velocity, relative_velocity(A(0), A(1), A(2), A(3)))                                         \
    X(transition_velocity, transition_velocity(A(0), A(1)))                                                 \
    X(transition_mass, transition_mass(A(0), A(1)))                                                         \
    X(settling_fraction, settling_fraction(A(0), A(1), A(2), A(3)))                                         \
    X(settling_radius, settling_radius(A(0), A(1), A(2), A(3)))                                             \
    X(ballistic_radius, ballistic_radius(A(0), A(1), A(2), A(3), A(4)))                                     \
    X(regime, regime(A(0), A(1), A(2), A(3)))                                                               \
    X(pebble_scale_height, pebble_scale_height(A(0), A(1), A(2)))                                           \
    X(isolation_mass_lambrechts, isolation_mass_lambrechts(A(0)))                                           \
    X(isolation_mass_bitsch, isolation_mass_bitsch(A(0), A(1), A(2)))

FORMULAS(FORMULA)

/* Input k is one constant unless bit k of `varying` is set. Returns false for an unknown name. */
static bool evaluate_formula(const char *name, int n_inputs, const double *const *inputs, unsigned varying, size_t n,
                             double *results) {
    void (*block)(vec[][BLOCK], vec *) = NULL;
#define MATCH(formula, expression) \
    if (strcmp(name, #formula) == 0) block = formula##_block;
    FORMULAS(MATCH)
    if (!block || n_inputs > MOST_INPUTS) return false;

    vec in[MOST_INPUTS][BLOCK], out[BLOCK];
    for (int k = 0; k < n_inputs && n > 0; k++)
        for (int i = 0; i < BLOCK; i++) in[k][i] = splat(inputs[k][0]);
    for (size_t first = 0; first < n; first += BLOCK * RP_WIDTH) {
        const size_t count = n - first < BLOCK * RP_WIDTH ? n - first : BLOCK * RP_WIDTH;
        for (int k = 0; k < n_inputs; k++)
            if (varying >> k & 1) memcpy(in[k], inputs[k] + first, count * sizeof(double));
        block(in, out);
        memcpy(results + first, out, count * sizeof(double));
    }
    return true;
}

#undef A

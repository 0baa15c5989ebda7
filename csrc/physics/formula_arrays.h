/* The formulas over arrays. Included once for each instruction set. */
#include "formula_table.h"

#define MOST_INPUTS 10
/* Inputs are copied in blocks, so that one loop serves arrays, constants and ragged ends. */
#define BLOCK 32

#define A(k) in[k][i]
#define FORMULA(formula, expression)                         \
    static void formula##_block(vec in[][BLOCK], vec *out) { \
        for (int i = 0; i < BLOCK; i++) out[i] = expression; \
    }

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

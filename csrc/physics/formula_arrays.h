/* The formulas over arrays. Included once for each instruction set. */
#include "formula_table.h"

#define MOST_INPUTS 10
/* Inputs are copied in blocks, so that one loop serves arrays, constants and ragged ends.
 * Short blocks let the next one arrive from memory while this one is worked out. */
#define BLOCK 8

#define A(k) in[k][i]
#define FORMULA(formula, expression)                         \
    static void formula##_block(vec in[][BLOCK], vec *out) { \
        for (int i = 0; i < BLOCK; i++) out[i] = expression; \
    }

FORMULAS(FORMULA)

/* A copy of constant size compiles to a few moves. */
INLINE void copy_block(void *to, const void *from, size_t count) {
    if (count == BLOCK * RP_WIDTH) memcpy(to, from, sizeof(vec[BLOCK]));
    else memcpy(to, from, count * sizeof(double));
}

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
            if (varying >> k & 1) copy_block(in[k], inputs[k] + first, count);
        block(in, out);
        copy_block(results + first, out, count);
    }
    return true;
}

#undef A

#include "formula_checked.h"

#include "formula_table.h"

struct range {
    double low, high;
};

struct ranges {
    int64_t count;
    struct range of[];
};

/* In one pass, where NumPy's minimum and maximum take two. */
RP_EXPORT bool rp_all_within(const double *values, size_t n, double low, double high) {
    double strays = 0; /* a double, so that compilers turn the loop into vector code */
    for (size_t i = 0; i < n; i++) strays = values[i] >= low && values[i] <= high ? strays : 1;
    return strays == 0;
}

/* Each returns NaN if an input is out of range. ctypes pays for every argument, so the inputs come as one. */
#define A(k) in[k]
#define CHECKED(formula, expression)                                                       \
    RP_EXPORT double rp_checked_##formula(const double *in, const struct ranges *ranges) { \
        for (int k = 0; k < ranges->count; k++)                                            \
            if (!(in[k] >= ranges->of[k].low && in[k] <= ranges->of[k].high)) return NAN;  \
        return expression;                                                                 \
    }

FORMULAS(CHECKED)

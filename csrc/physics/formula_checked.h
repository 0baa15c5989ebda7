/* Range checks for Python, where they would cost more than the formulas do. */
#ifndef RP_FORMULA_CHECKED_H
#define RP_FORMULA_CHECKED_H

#include <stdbool.h>
#include <stddef.h>

#include "base/export.h"

RP_EXPORT bool rp_all_within(const double *values, size_t n, double low, double high);

#endif

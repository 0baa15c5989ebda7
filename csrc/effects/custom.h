/* Custom: the user's own rates, from a Python function.
 *
 *   function  its place in the run's list of functions, from 1 */
#include "effect.h"

struct custom {
    double function;
};

static const struct rp_effect custom_effect = {
    .name = "Custom",
    .parameters = (const struct rp_parameter[]){RP_PARAMETER(struct custom, function, "number", NULL, 1, 1e9), {0}},
    .without_gas = true,
};

/* Damping: fixed timescales, with the force of Papaloizou & Larwood (2000).
 *
 *   tau_e, tau_inc, tau_m  the decay times of the eccentricity, the inclination and the angular momentum */
#include "effect.h"

struct damping {
    double tau_e, tau_inc, tau_m;
};

static double inverse_if_given(double time) { return time > 0 ? 1 / time : 0; }

static unsigned damping_rates(const void *parameters, const struct rp_model *model, struct rp_stream *stream,
                              struct rp_planet *planet) {
    (void)model, (void)stream;
    const struct damping *self = parameters;
    planet->rates.damping.e += inverse_if_given(self->tau_e);
    planet->rates.damping.inc += inverse_if_given(self->tau_inc);
    planet->rates.damping.momentum += inverse_if_given(self->tau_m);
    return 0;
}

static const struct rp_effect damping_effect = {
    .name = "Damping",
    .parameters =
        (const struct rp_parameter[]){
            RP_PARAMETER(struct damping, tau_e, "time", NULL, 1e-300, INFINITY),
            RP_PARAMETER(struct damping, tau_inc, "time", NULL, 1e-300, INFINITY),
            RP_PARAMETER(struct damping, tau_m, "time", NULL, 1e-300, INFINITY),
            {0},
        },
    .rates = damping_rates,
    .without_gas = true,
};

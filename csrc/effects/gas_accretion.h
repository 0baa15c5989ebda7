/* GasAccretion: the least of the envelope's contraction (Ikoma et al. 2000, in the form of Johansen et al. 2019),
 * the capture of gas from the gap, and what the disk supplies past the planets outside.
 *
 *   opacity          the envelope's, in cm^2/g
 *   capture          by Tanigawa & Tanaka (2016), or by Liu et al. (2019)
 *   supply_fraction  the most that a planet takes of the gas that flows up to it */
#include "effect.h"
#include "rebound_pebbles.h"

struct gas_accretion {
    double opacity, capture, supply_fraction;
};

#define LIU RP_WORD(1)
/* Ten Jupiter masses round the Sun. */
#define HEAVIEST_RATIO 0.01

static unsigned gas_accretion_rates(const void *parameters, const struct rp_model *model, struct rp_stream *stream,
                                    struct rp_planet *planet) {
    const struct gas_accretion *self = parameters;
    /* Pebbles that still fall in keep the envelope hot. */
    if (planet->takes_pebbles && !planet->ever_isolated && !(planet->regime & RP_ISOLATED)) return 0;
    const struct rp_gas *gas = &planet->gas;
    const double length = model->units.length / RP_AU, mass = model->units.mass / RP_SOLAR_MASS;
    const double flow = mass / (model->units.time / RP_YEAR);
    const double supply = self->supply_fraction * (gas->accretion_rate - stream->gas_taken);
    const double rate = rp_gas_accretion_rate(planet->mass * mass, planet->star_mass * mass, planet->orbit.a * length,
                                              gas->surface_density * mass / (length * length), gas->aspect, gas->alpha,
                                              self->opacity, supply * flow, self->capture == LIU) /
                        flow;
    planet->rates.gas += rate;
    stream->gas_taken += rate;
    const bool starved = gas->accretion_rate <= 0 && gas->surface_density > 0;
    return (planet->mass > HEAVIEST_RATIO * planet->star_mass) | starved << 1;
}

/* clang-format off */
static const struct rp_effect gas_accretion_effect = {
    .name = "GasAccretion",
    .parameters = (const struct rp_parameter[]){
        RP_POSITIVE(struct gas_accretion, opacity, "cm2/g"),
        RP_CHOICE(struct gas_accretion, capture, "tanigawa liu"),
        RP_PARAMETER(struct gas_accretion, supply_fraction, "number", NULL, 1e-6, 1),
        {0}},
    .needs = (const struct rp_need[]){{"units surface_density aspect_ratio alpha accretion_rate", NULL}, {0}},
    .references = (const struct rp_reference[]){
        {"Ikoma2000", "Ikoma, M. and Nakazawa, K. and Emori, H.",
         "Formation of Giant Planets: Dependences on Core Accretion Rate and Grain Opacity",
         "ApJ", "2000", "537", "1013", NULL},
        {"Johansen2019", "Johansen, A. and Ida, S. and Brasser, R.",
         "How planetary growth outperforms migration", "A\\&A", "2019", "622", "A202", NULL},
        {"TanigawaTanaka2016", "Tanigawa, T. and Tanaka, H.",
         "Final Masses of Giant Planets. II. Jupiter Formation in a Gas-depleted Disk",
         "ApJ", "2016", "823", "48", "capture=tanigawa"},
        {"Liu2019", "Liu, B. and Lambrechts, M. and Johansen, A. and Liu, F.",
         "Super-Earth masses sculpted by pebble isolation around stars of different masses",
         "A\\&A", "2019", "632", "A7", "capture=liu"},
        {"ChenKipping2017", "Chen, J. and Kipping, D.",
         "Probabilistic Forecasting of the Masses and Radii of Other Worlds", "ApJ", "2017", "834", "17", NULL},
        {0}},
    .rates = gas_accretion_rates,
    .doubts = {"has passed a hundredth of the star's mass, beyond the fits for gas accretion",
               "takes no gas, since the disk does not flow inward where it is"},
};
/* clang-format on */

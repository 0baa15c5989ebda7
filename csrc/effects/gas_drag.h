/* GasDrag: the aerodynamic drag on a planetesimal (Adachi et al. 1976), at each point of its orbit.
 *
 *   size, density     its radius and material density; by default those of the particle
 *   drag_coefficient  if given, the drag is always quadratic; else it follows the Reynolds number */
#include "effect.h"

struct gas_drag {
    double size, density, drag_coefficient;
};

#define TURBULENT_COEFFICIENT 0.44
/* In speeds of sound. */
#define SUPERSONIC 4

static double gas_drag_rate(const void *parameters, const struct rp_disk *disk, const struct rp_passage *passage) {
    const struct gas_drag *self = parameters;
    const double size = self->size > 0 ? self->size : passage->radius;
    if (!(size > 0)) return 0;
    const double density = self->density > 0 ? self->density : passage->mass / (4. / 3 * M_PI * size * size * size);
    if (!(density > 0)) return 0;
    /* Without units there is no mean free path. */
    if (self->drag_coefficient == 0 && disk->mean_free_column > 0) {
        const struct rp_grain grain = {0, size, density};
        return passage->omega /
               rp_drag_on(&grain, disk, &passage->gas, passage->distance, passage->z, passage->omega, passage->speed)
                   .stokes;
    }
    const double coefficient = self->drag_coefficient > 0 ? self->drag_coefficient : TURBULENT_COEFFICIENT;
    return 3 * coefficient * rp_gas_density(&passage->gas, passage->distance, passage->z) * passage->speed /
           (8 * density * size);
}

static unsigned gas_drag_doubts(const void *parameters, const struct rp_model *model, struct rp_stream *stream,
                                struct rp_planet *planet) {
    const struct gas_drag *self = parameters;
    (void)model, (void)stream;
    return self->drag_coefficient == 0 && planet->orbit.e > SUPERSONIC * planet->gas.aspect;
}

/* clang-format off */
static const struct rp_effect gas_drag_effect = {
    .name = "GasDrag",
    .parameters = (const struct rp_parameter[]){
        RP_POSITIVE(struct gas_drag, size, "length"),
        RP_POSITIVE(struct gas_drag, density, "density"),
        RP_POSITIVE(struct gas_drag, drag_coefficient, "number"),
        {0}},
    .needs = (const struct rp_need[]){{"eta surface_density aspect_ratio", NULL}, {0}},
    .references = (const struct rp_reference[]){
        {"Adachi1976", "Adachi, I. and Hayashi, C. and Nakazawa, K.",
         "The gas drag effect on the elliptic motion of a solid body in the primordial solar nebula",
         "Progress of Theoretical Physics", "1976", "56", "1756", NULL},
        {0}},
    .rates = gas_drag_doubts,
    .drag = gas_drag_rate,
    .doubts = {"moves through the gas at several times the speed of sound, where the drag coefficient is 1 to 2 "
               "and not 0.44: give GasDrag one"},
    .inheritance = RP_HEAVIER_ONLY,
};
/* clang-format on */

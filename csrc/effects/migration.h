/* Migration: the disk's torque, and its damping of e and inc. Cresswell & Nelson (2008), Paardekooper et al.
 * (2011) or Ida et al. (2020), with the gap of Kanagawa et al. (2018).
 *
 *   torque                  whose
 *   gap                     whether the planet's gap weakens the torque and the damping
 *   migrate                 without it there is only the damping
 *   inner_edge, edge_width  the torque fades over that width outside the edge
 *   trap                    whether the edge also pushes back
 *   thermal_alpha, opacity  Paardekooper's diffusion of heat, given or from the opacity; else the turbulence's */
#include "effect.h"
#include "physics/gap.h"
#include "physics/torque.h"

struct migration {
    double torque, gap, migrate, inner_edge, edge_width, trap, thermal_alpha, opacity;
};

#define CRESSWELL_NELSON RP_WORD(0)
#define PAARDEKOOPER RP_WORD(1)

/* The trap's torque at the edge, over Gamma_0. It must outweigh a whole chain's. */
#define TRAP_STRENGTH 2000
/* It moves a planet by at most this many widths in a radian of its orbit. Any faster, and it would be a kick. */
#define TRAP_SPEED 0.01
/* Above this eccentricity, in aspect ratios, it damps e at this rate for each Gamma_0, in units of 1 / t_wave. */
#define TRAP_ECCENTRICITY 3
#define TRAP_DAMPING 0.15
/* Above this many thermal masses, h^3, a planet has opened a gap in any disk. */
#define GAP_OPENING 3
#define HIGHEST_E_OR_INC 0.3
#define STEFAN_BOLTZMANN 5.670374419e-8

static double thermal_alpha_of(const struct migration *self, const struct rp_model *model,
                               const struct rp_planet *planet) {
    const struct rp_gas *gas = &planet->gas;
    if (self->opacity == 0) return self->thermal_alpha > 0 ? self->thermal_alpha : gas->alpha;
    const struct rp_units *unit = &model->units;
    const double a = planet->orbit.a, omega = sqrt(model->G * planet->star_mass / a) / a;
    return rp_thermal_alpha(gas->temperature, gas->surface_density * unit->mass / square(unit->length),
                            gas->aspect * a * unit->length, omega / unit->time, 0.1 * self->opacity, STEFAN_BOLTZMANN);
}

/* In units of 1 / t_wave. */
static struct rp_damping disk_damping(const struct migration *self, const struct rp_model *model,
                                      const struct rp_planet *planet) {
    const struct rp_gas *gas = &planet->gas;
    const double q = planet->mass / planet->star_mass, h = gas->aspect, p = gas->surface_density_slope;
    const double e = planet->orbit.e, inc = planet->orbit.inc, E = e / h, I = inc / h;
    const double depth = self->gap ? gap_depth(gap_parameter(q, h, gas->alpha)) : 1;
    if (self->torque != CRESSWELL_NELSON && self->torque != PAARDEKOOPER) {
        const struct rp_ida_rates ida = rp_ida_rates(h, p, gas->temperature_slope, e, inc);
        return (struct rp_damping){.momentum = depth * ida.a / 2, .friction = depth * ida.e, .inc = depth * ida.inc};
    }
    const double torque = self->torque == CRESSWELL_NELSON
                              ? -0.5 * (2.7 + 1.1 * p) * rp_lindblad_reduction(E, I) * depth
                              : rp_torque(q, h, p, gas->temperature_slope, gas->alpha,
                                          thermal_alpha_of(self, model, planet), e, inc, self->gap != 0);
    return (struct rp_damping){.momentum = -torque * h * h,
                               .e = depth * rp_eccentricity_damping(E, I),
                               .inc = depth * rp_inclination_damping(E, I)};
}

/* The disk's torque falls linearly to zero at the edge. The trap's is within half a width of it. Returns whether the
 * planet is behind the trap's peak. */
static bool meet_edge(const struct migration *self, const struct rp_model *model, struct rp_planet *planet, double wave,
                      struct rp_damping *rates) {
    const double a = planet->orbit.a, width = self->edge_width > 0 ? self->edge_width : self->inner_edge / 10;
    const double x = (a - self->inner_edge) / width;
    if (x >= 1) return false;
    planet->regime |= x < 0 ? RP_AT_EDGE | RP_PAST_EDGE : RP_AT_EDGE;
    rates->momentum *= fmax(x, 0);
    if (!self->trap || !self->migrate || fabs(x) >= 0.5) return false;
    const double h2 = square(planet->gas.aspect), omega = sqrt(model->G * planet->star_mass / a) / a;
    const double strength = fmin(TRAP_STRENGTH, TRAP_SPEED / 2 * width / a * omega / (wave * h2));
    const double torque = strength * cube(1 - 2 * fabs(x));
    /* The disk's damping fades at high e, and alone could not take up what a chain forces on its innermost planet. */
    const double excess = square(square(planet->orbit.e / TRAP_ECCENTRICITY) / h2);
    rates->momentum -= torque * h2;
    rates->e += TRAP_DAMPING * torque * excess / (1 + excess);
    return x < -0.1;
}

static unsigned migration_rates(const void *parameters, const struct rp_model *model, struct rp_stream *stream,
                                struct rp_planet *planet) {
    (void)stream;
    const struct migration *self = parameters;
    struct rp_damping rates = disk_damping(self, model, planet), *sum = &planet->rates.damping;
    const double wave = rp_wave_rate(&planet->gas, planet->orbit.a, model->G, planet->star_mass, planet->mass);
    const bool through = self->inner_edge > 0 && meet_edge(self, model, planet, wave, &rates);
    sum->momentum += self->migrate * wave * rates.momentum;
    sum->e += wave * rates.e;
    sum->friction += wave * rates.friction;
    sum->inc += wave * rates.inc;

    const bool opens_gap = planet->mass > GAP_OPENING * cube(planet->gas.aspect) * planet->star_mass;
    const bool wild = planet->orbit.e > HIGHEST_E_OR_INC || planet->orbit.inc > HIGHEST_E_OR_INC;
    return (opens_gap && !self->gap) | wild << 1 | through << 2;
}

/* clang-format off */
static const struct rp_effect migration_effect = {
    .name = "Migration",
    .parameters = (const struct rp_parameter[]){
        RP_CHOICE(struct migration, torque, "cresswell_nelson paardekooper ida"),
        RP_FLAG(struct migration, gap),
        RP_FLAG(struct migration, migrate),
        RP_POSITIVE(struct migration, inner_edge, "length"),
        RP_POSITIVE(struct migration, edge_width, "length"),
        RP_FLAG(struct migration, trap),
        RP_PARAMETER(struct migration, thermal_alpha, "number", NULL, 1e-300, INFINITY),
        RP_POSITIVE(struct migration, opacity, "cm2/g"),
        {0}},
    .needs = (const struct rp_need[]){
        {"surface_density aspect_ratio", NULL}, {"alpha", "gap"}, {"alpha", "torque=paardekooper"},
        {"units temperature", "opacity"}, {0}},
    .references = (const struct rp_reference[]){
        {"CresswellNelson2008", "Cresswell, P. and Nelson, R. P.",
         "Three-dimensional simulations of multiple protoplanets embedded in a protostellar disc",
         "A\\&A", "2008", "482", "677", "torque=cresswell_nelson torque=paardekooper"},
        {"Paardekooper2011", "Paardekooper, S.-J. and Baruteau, C. and Kley, W.",
         "A torque formula for non-isothermal Type I planetary migration - II. Effects of diffusion",
         "MNRAS", "2011", "410", "293", "torque=paardekooper"},
        {"FendykeNelson2014", "Fendyke, S. M. and Nelson, R. P.",
         "On the corotation torque for low-mass eccentric planets",
         "MNRAS", "2014", "437", "96", "torque=paardekooper"},
        {"Ida2020", "Ida, S. and Muto, T. and Matsumura, S. and Brasser, R.",
         "A new and simple prescription for planet orbital migration and eccentricity damping by planet-disc "
         "interactions based on dynamical friction",
         "MNRAS", "2020", "494", "5666", "torque=ida"},
        {"Kanagawa2018", "Kanagawa, K. D. and Tanaka, H. and Szuszkiewicz, E.",
         "Radial Migration of Gap-opening Planets in Protoplanetary Disks. I. The Case of a Single Planet",
         "ApJ", "2018", "861", "140", "gap"},
        {0}},
    .rates = migration_rates,
    .doubts = {"is heavy enough to open a gap, so type I migration is too fast for it: use effects.Migration(gap=True)",
               "has an eccentricity or inclination above 0.3, beyond the fits for migration and damping",
               "is inside the inner edge, behind its trap. If a chain has pushed it there, a wider edge_width holds more"},
};
/* clang-format on */

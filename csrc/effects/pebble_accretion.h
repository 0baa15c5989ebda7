/* PebbleAccretion: the efficiency of Liu & Ormel (2018) or another fit, times the flux that arrives; or,
 * if the supply is a ring, what the body sweeps up in it.
 *
 *   stokes               the pebbles'; or
 *   size, grain_density  their radius and density; with neither, the supply's table has the Stokes number
 *   model, turbulence    planar, or in a layer that is stirred in all directions or vertically
 *   isolation            the mass that stops the pebbles: Lambrechts et al. (2014), Bitsch et al. (2018), or given
 *   fit                  the published ones, our own, or Huang & Ormel (2023) at Stokes numbers from 1
 *   size_slope           if given, the pebbles above are the largest of a power law
 *   density              the planet's, which sets its radius at the start */
#include <string.h>

#include "effect.h"
#include "physics/formula.h"
#include "physics/growth.h"
#include "physics/pebble_ring.h"
#include "physics/sizes.h"
#include "ring_place.h"
#include "trap_radius.h"

struct pebble_accretion {
    double stokes, size, grain_density, model, turbulence, isolation, density, fit, size_slope;
};

#define THREE_DIMENSIONAL RP_WORD(1)
#define VERTICAL RP_WORD(1)
#define CALIBRATED RP_WORD(1)
#define LARGE_STOKES RP_WORD(2)
#define LAMBRECHTS RP_WORD(0)
#define BITSCH RP_WORD(1)

/* An isolated planet takes pebbles again once the isolation mass has risen by this factor. */
#define REOPENING 1.001
/* The fits divide by eta, and the flux that they go with has it as a factor. */
#define LEAST_ETA 1e-12
#define LEAST_STOKES 1e-12
/* Where dlnP/dlnr of a table is smaller than this, a body is at a pressure bump. */
#define FLAT_PRESSURE 0.3
/* A ring counts as heavier by this fraction, so that it runs dry in a finite time. */
#define LAST_OF_RING 1e-7
/* A planet is warned if its inclination would leave less than this of the planar rate. */
#define TILTED_SHARE 0.8

static double isolation_mass_of(const struct pebble_accretion *self, const struct rp_planet *planet) {
    const struct rp_gas *gas = &planet->gas;
    if (self->isolation == LAMBRECHTS) return planet->star_mass * isolation_mass_lambrechts(gas->aspect);
    if (self->isolation == BITSCH)
        return planet->star_mass * isolation_mass_bitsch(gas->aspect, gas->alpha, gas->pressure_slope);
    return self->isolation > 0 ? self->isolation : INFINITY;
}

/* The flux that gets to the planet, past those outside it, any trap and the snowline. */
static double arriving_flux(const struct rp_model *model, const struct rp_grain *grain, struct rp_stream *stream,
                            struct rp_planet *planet) {
    const struct rp_supply *supply = model->supply;
    const double a = planet->orbit.a, star_gm = model->G * planet->star_mass;
    if (!stream->started) stream->trap_radius = rp_trap_radius(model, grain, star_gm);
    stream->started = true;
    double flux = stream->through * rp_local_flux(supply, model->supply_table, &planet->gas, star_gm, a, model->time);
    if (a < stream->trap_radius) {
        stream->blocked += flux;
        flux = stream->through = 0;
    }
    const bool warm = rp_is_inside_snowline(supply, &planet->gas, a);
    if (warm && !stream->dry) {
        stream->evaporated += supply->ice_fraction * flux;
        stream->through *= 1 - supply->ice_fraction;
        flux *= 1 - supply->ice_fraction;
        stream->dry = true;
    }
    planet->ice_fraction = stream->dry ? 0 : supply->ice_fraction;
    planet->regime |= (warm ? RP_INSIDE_SNOWLINE : 0) | (flux > 0 ? 0 : RP_STARVED);
    return flux;
}

static struct rp_embryo embryo_of(const struct pebble_accretion *self, const struct rp_planet *planet, double stokes) {
    const bool thick = self->model == THREE_DIMENSIONAL;
    return (struct rp_embryo){
        .q = planet->mass / planet->star_mass,
        .eta = fmax(fabs(planet->gas.eta), LEAST_ETA),
        .stokes = stokes,
        .e = planet->orbit.e,
        .inc = thick ? planet->orbit.inc : 0,
        .radius_ratio = planet->radius / planet->orbit.a,
        .alpha = thick ? planet->gas.alpha : 0,
        .aspect = thick ? planet->gas.aspect : 0,
        .three_dimensional = thick,
        .vertical_only = self->turbulence == VERTICAL,
        .fit = self->fit == CALIBRATED     ? RP_CALIBRATED_FIT
               : self->fit == LARGE_STOKES ? RP_LARGE_STOKES_FIT
                                           : RP_PUBLISHED_FIT,
    };
}

/* The mean over sizes, weighted by their fluxes. Collisions are taken to restore the distribution between planets. */
static double efficiency_of_sizes(const struct pebble_accretion *self, const struct rp_model *model,
                                  const struct rp_planet *planet, struct rp_embryo embryo) {
    const double a = planet->orbit.a, star_gm = model->G * planet->star_mass, largest = embryo.stokes;
    double caught = 0, total = 0;
    for (int i = 0; i < RP_SIZE_CLASSES; i++) {
        const struct rp_size_class each = rp_size_class(i, self->size_slope);
        const struct rp_grain grain = {self->size > 0 ? 0 : largest * each.size, self->size * each.size,
                                       self->grain_density};
        embryo.stokes = fmax(rp_stokes_in_stream(model, &grain, &planet->gas, star_gm, a), LEAST_STOKES);
        const double drift = rp_inward_drift(&planet->gas, embryo.stokes, sqrt(star_gm / a));
        if (!(drift > 0)) continue;
        const double flux = each.mass * drift / (1 + square(embryo.stokes));
        caught += flux * rp_efficiency_at_drift(&embryo, drift);
        total += flux;
    }
    return total > 0 ? caught / total : 0;
}

/* Without turbulence the default is planar, but a tilted planet then spends its time outside the pebbles' thin layer.
 */
static bool is_too_inclined(const struct rp_planet *planet, struct rp_embryo embryo) {
    if (embryo.three_dimensional || planet->gas.alpha > 0 || !(planet->rates.pebbles > 0)) return false;
    if (!(planet->orbit.inc > 0.1 * embryo.radius_ratio)) return false;
    const double planar = rp_capture_rate(&embryo);
    embryo.three_dimensional = true;
    embryo.inc = planet->orbit.inc;
    return rp_capture_rate(&embryo) < TILTED_SHARE * planar;
}

static bool is_isolated(const struct pebble_accretion *self, struct rp_planet *planet) {
    planet->takes_pebbles = true;
    planet->isolation_mass = isolation_mass_of(self, planet);
    return planet->mass * (planet->isolated ? REOPENING : 1) >= planet->isolation_mass;
}

/* Each body takes from the whole of what is left, so their order does not matter. */
static unsigned rates_in_ring(const struct pebble_accretion *self, const struct rp_model *model,
                              const struct rp_grain *grain, struct rp_stream *stream, struct rp_planet *planet) {
    const struct rp_supply *supply = model->supply;
    const double a = planet->orbit.a, star_gm = model->G * planet->star_mass;
    if (!stream->started || memcmp(&stream->ring_grain, grain, sizeof *grain) != 0)
        stream->ring = rp_place_ring(model, grain, star_gm);
    stream->started = true;
    stream->ring_grain = *grain;

    const bool warm = rp_is_inside_snowline(supply, &planet->gas, a);
    planet->ice_fraction = warm ? 0 : supply->ice_fraction;
    planet->regime |= (warm ? RP_INSIDE_SNOWLINE : 0) | (stream->ring.width > 0 ? 0 : RP_STARVED);
    if (is_isolated(self, planet)) {
        planet->regime |= planet->isolation_mass > 0 ? RP_ISOLATED : RP_STARVED;
        return 0;
    }
    if (stream->ring.width == 0) return 1 << 6;

    const double stokes = rp_stokes_in_stream(model, grain, &planet->gas, star_gm, a);
    const double alpha = rp_alpha_in_ring(model->disk, &planet->gas);
    const struct rp_pebble_ring ring = {1 - stream->ring.radius / a, stream->ring.width / a,
                                        alpha * square(planet->gas.aspect)};
    struct rp_embryo embryo = embryo_of(self, planet, stokes);
    /* A ring of a given width has the headwind of the bump that would hold it, whether or not the disk has that. */
    const double implied_eta = ring.diffusivity * fabs(ring.offset) / (2 * (stokes + alpha) * square(ring.width));
    if (supply->ring_width > 0) embryo.eta = fmax(fmin(implied_eta, RP_LARGEST_ETA), LEAST_ETA);
    const double left = fmax(0, (1 + LAST_OF_RING) * supply->reservoir - model->supplied);
    planet->rates.pebbles += left * rp_ring_loss_rate(&ring, embryo) * sqrt(star_gm / a) / a;
    const bool feeds = planet->rates.pebbles > 0 && model->supplied < supply->reservoir;
    return (feeds && stokes >= 1 && self->stokes == 0) | (feeds && rp_is_beyond_ring_fit(&ring, &embryo)) << 7 |
           (feeds && stream->ring.unresolved) << 8 | is_too_inclined(planet, embryo) << 9;
}

static unsigned pebble_accretion_rates(const void *parameters, const struct rp_model *model, struct rp_stream *stream,
                                       struct rp_planet *planet) {
    const struct pebble_accretion *self = parameters;
    if (!(planet->mass > 0)) return 0;
    const struct rp_grain grain = {self->stokes, self->size, self->grain_density};
    if (model->supply->kind == RP_RING_SUPPLY) return rates_in_ring(self, model, &grain, stream, planet);
    const double a = planet->orbit.a, star_gm = model->G * planet->star_mass;
    const double flux = arriving_flux(model, &grain, stream, planet);
    const double stokes = rp_stokes_in_stream(model, &grain, &planet->gas, star_gm, a);
    const double drift = rp_inward_drift(&planet->gas, stokes, sqrt(star_gm / a));
    const struct rp_embryo embryo = embryo_of(self, planet, stokes);

    const bool isolated = is_isolated(self, planet);
    if (isolated || !(drift > 0)) {
        /* At a pressure bump's inner flank the fit of the isolation mass fails, and no pebble comes anyway. */
        planet->regime |= isolated && planet->isolation_mass > 0 ? RP_ISOLATED : RP_STARVED;
        stream->blocked += flux;
        /* Pebbles that are made inside a planet do not have to pass it. */
        if (flux > 0 || a < rp_source_radius(model->supply, star_gm, model->time)) stream->through = 0;
    } else {
        planet->efficiency = self->size_slope > 0 ? efficiency_of_sizes(self, model, planet, embryo)
                                                  : rp_efficiency_at_drift(&embryo, drift);
        planet->rates.pebbles += planet->efficiency * flux;
        if (flux > 0) stream->through *= 1 - planet->efficiency;
    }
    stream->passing = stream->through > 0 ? flux * (1 - planet->efficiency) : 0;

    /* Python has warned of a Stokes number that is given. */
    const bool beyond = flux > 0 && !isolated && drift > 0 && rp_is_beyond_fit(&embryo);
    const bool loose = beyond && embryo.fit == RP_PUBLISHED_FIT && self->stokes == 0 && planet->rates.pebbles > 0;
    const bool outflow = !(drift > 0) && planet->gas.eta > 0 && flux > 0;
    const bool flat = fabs(planet->gas.eta) < FLAT_PRESSURE / 2 * square(planet->gas.aspect);
    const bool at_bump = model->disk->n_radii && !model->disk->fixed_eta && flat && !isolated;
    const bool leaks = at_bump || (model->disk->alpha_radial > 0 && a < stream->trap_radius);
    return loose | !rp_supply_covers(model->supply, model->supply_table, a) << 1 | outflow << 2 | leaks << 3 |
           (beyond && embryo.fit == RP_CALIBRATED_FIT) << 4 | (beyond && embryo.fit == RP_LARGE_STOKES_FIT) << 5 |
           is_too_inclined(planet, embryo) << 9;
}

/* clang-format off */
static const struct rp_effect pebble_accretion_effect = {
    .name = "PebbleAccretion",
    .parameters = (const struct rp_parameter[]){
        RP_PARAMETER(struct pebble_accretion, stokes, "number", NULL, 1e-12, 1e30),
        RP_POSITIVE(struct pebble_accretion, size, "length"),
        RP_POSITIVE(struct pebble_accretion, grain_density, "density"),
        RP_CHOICE(struct pebble_accretion, model, "2d 3d"),
        RP_CHOICE(struct pebble_accretion, turbulence, "isotropic vertical"),
        RP_PARAMETER(struct pebble_accretion, isolation, "mass", "lambrechts bitsch", 1e-300, 1e300),
        RP_POSITIVE(struct pebble_accretion, density, "density"),
        RP_CHOICE(struct pebble_accretion, fit, "published calibrated large_stokes"),
        RP_PARAMETER(struct pebble_accretion, size_slope, "number", NULL, 1, 3.9),
        {0}},
    .needs = (const struct rp_need[]){
        {"eta", NULL}, {"alpha aspect_ratio", "model=3d isolation=bitsch"}, {"aspect_ratio", "isolation=lambrechts"},
        {"units surface_density aspect_ratio", "size"}, {0}},
    .references = (const struct rp_reference[]){
        {"OrmelLiu2018", "Ormel, C. W. and Liu, B.",
         "Catching drifting pebbles. II. A stochastic equation of motion for pebbles",
         "A\\&A", "2018", "615", "A178", "model=3d"},
        {"HuangOrmel2023", "Huang, H. and Ormel, C. W.", "Accretion of aerodynamically large pebbles",
         "MNRAS", "2023", "522", "2241", "fit=large_stokes"},
        {"Lyra2023", "Lyra, W. and Johansen, A. and Ca{\\~n}as, M. H. and Yang, C.-C.",
         "An analytical theory for the growth from planetesimals to planets by polydisperse pebble accretion",
         "ApJ", "2023", "946", "60", "size_slope"},
        {"Lambrechts2014", "Lambrechts, M. and Johansen, A. and Morbidelli, A.",
         "Separating gas-giant and ice-giant planets by halting pebble accretion",
         "A\\&A", "2014", "572", "A35", "isolation=lambrechts"},
        {"Bitsch2018",
         "Bitsch, B. and Morbidelli, A. and Johansen, A. and Lega, E. and Lambrechts, M. and Crida, A.",
         "Pebble-isolation mass: Scaling law and implications for the formation of super-Earths and gas giants",
         "A\\&A", "2018", "612", "A30", "isolation=bitsch"},
        {0}},
    .rates = pebble_accretion_rates,
    .doubts = {"takes pebbles with a Stokes number of 1 or more, beyond the fits",
               "is outside the radii of the supply's table, where no pebbles come",
               "is where the gas carries the pebbles outward, so the supply does not reach it or anything inside it",
               "is at or inside a pressure bump, where a flux stops. Real pebbles gather there, and with alpha_radial "
               "may leak past. For growth in their ring, use Supply.ring",
               "is outside the range of the calibrated fit, which there fades into the published one",
               "is too eccentric, or in too thick a layer, for the fit at large Stokes numbers, which leaves both out",
               "gets no pebbles, as no pressure bump near the radius of Supply.ring holds a ring. Give it a width",
               "feeds from a ring that is narrower than its reach, where growth may be wrong by a factor 2 or more",
               "feeds from a ring that is narrower than the disk's rows, whose width may come out too large. Give the "
               "disk an alpha_radial or more rows",
               "is inclined, and grows too fast by the planar fit. Give the disk an alpha, which may be 0, for the 3D one"},
};
/* clang-format on */

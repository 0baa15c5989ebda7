#include "source.h"

#include "physics/turbulence.h"

#define GOLDEN 0.6180339887498949

double rp_births_within(const struct rp_source *source, double duration) {
    return fmin(source->remaining, fmax(0, ceil((duration - source->wait) / source->interval)));
}

void rp_give_birth(struct rp_source *source, const struct rp_species *species, const struct rp_span *span,
                   struct rp_pebble *pebble) {
    /* The golden sequence keeps every bin within a few pebbles of its share. */
    const double draw = fmod(((double)source->born + 0.5) * GOLDEN, 1);
    const struct rp_species *bin = species + source->first_species, *last = bin + source->n_species - 1;
    while (bin < last && draw >= bin->share) bin++;

    pebble->grain = bin->grain;
    pebble->mass = source->mass;
    pebble->t = fmax(0, fmin(source->wait, span->length));
    pebble->y[RP_R] = source->radius;
    pebble->y[RP_PHI] = 2 * M_PI * rp_uniform(&pebble->random);
    const struct rp_system system = rp_system_in(span, pebble->t);
    const struct rp_centre centre = rp_centre_at(&system, source->radius);
    rp_launch(pebble, &centre.setting, true);
    rp_change_centre(pebble->y, &centre, NULL, span->star_gm);
    source->born++;
    source->remaining--;
    source->wait += source->interval;
}

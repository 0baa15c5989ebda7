#include "source.h"

#include "physics/turbulence.h"

#define GOLDEN 0.6180339887498949

double rp_births_within(const struct rp_source *source, double duration) {
    return fmin(source->remaining, fmax(0, ceil((duration - source->wait) / source->interval)));
}

/* The golden sequence keeps every bin within a few pebbles of its share, and spreads it evenly round a ring. */
size_t rp_choose_bin(const struct rp_species *bins, size_t n, int64_t number) {
    const double draw = fmod(((double)number + 0.5) * GOLDEN, 1);
    size_t bin = 0;
    while (bin + 1 < n && draw >= bins[bin].share) bin++;
    return bin;
}

void rp_give_birth(struct rp_source *source, struct rp_species *species, const struct rp_span *span,
                   struct rp_pebble *pebble) {
    struct rp_species *bin = species + source->first_species;
    bin += rp_choose_bin(bin, (size_t)source->n_species, source->born);
    bin->launched++;
    pebble->species = bin - species + 1;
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

#include "trap_radius.h"

#include <string.h>

/* A search takes a look at every cell of the disk's table. So it is made for this many moments between two
 * of the table's times, and remembered. */
#define MOMENTS 8
#define UNKNOWN (-1.0)

struct key {
    struct rp_disk disk;
    struct rp_supply supply;
    struct rp_grain grain;
    double star_gm;
};

struct memory {
    struct key key;
    double radii[];
};

double rp_stokes_in_stream(const struct rp_model *model, const struct rp_grain *grain, const struct rp_gas *gas,
                           double star_gm, double radius) {
    if (grain->stokes > 0) return grain->stokes;
    if (grain->size == 0) return rp_tabulated_stokes(model->supply, model->supply_table, radius, model->time);
    const double kepler = sqrt(star_gm / radius);
    /* Only boulders' drag depends on their speed, which is then nearly the headwind. */
    return rp_drag_on(grain, model->disk, gas, radius, 0, kepler / radius, fabs(gas->eta) * kepler).stokes;
}

/* Where the pebbles at the table's end move outward, as in a spreading disk, the stream starts further in. */
static double search(const struct rp_model *model, const struct rp_grain *grain, double star_gm) {
    const struct rp_disk *disk = model->disk;
    bool flowing = false;
    for (int64_t i = disk->n_radii - 1; i > 0; i--) {
        const double radius = exp((disk->log_radii[i - 1] + disk->log_radii[i]) / 2);
        if (!rp_disk_covers(disk, radius)) continue;
        const struct rp_gas gas = rp_gas_at(disk, radius, model->time, grain->size > 0);
        const double stokes = rp_stokes_in_stream(model, grain, &gas, star_gm, radius);
        const bool inward = rp_inward_drift(&gas, stokes, sqrt(star_gm / radius)) > 0;
        if (flowing && !inward) return radius;
        flowing = inward;
    }
    return 0;
}

/* Returns NULL if memory is short. */
static struct memory *memory_for(struct rp_array *traps, const struct key *key, size_t n) {
    struct memory *memory = traps->data;
    if (traps->count && memcmp(&memory->key, key, sizeof *key) == 0) return memory;
    traps->count = 0;
    if (!(memory = rp_array_extend(traps, sizeof *memory + n * sizeof(double)))) return NULL;
    memory->key = *key;
    for (size_t i = 0; i < n; i++) memory->radii[i] = UNKNOWN;
    return memory;
}

double rp_trap_radius(const struct rp_model *model, const struct rp_grain *grain, double star_gm) {
    const struct rp_disk *disk = model->disk;
    if (disk->n_radii == 0 || model->supply->includes_traps) return 0;
    /* Rounded, so that the result does not depend on when it was first asked for. */
    int exponent;
    const double mantissa = rint(1024 * frexp(star_gm, &exponent));
    const struct key key = {*disk, *model->supply, *grain, ldexp(mantissa, exponent - 10)};
    struct rp_model then = *model;
    size_t moment = 0;
    then.time = 0;
    if (disk->n_times > 1) {
        const size_t k = rp_find_interval(disk->times, 1, (size_t)disk->n_times, model->time);
        const double length = (disk->times[k + 1] - disk->times[k]) / MOMENTS;
        const double part = fmin(MOMENTS - 1, fmax(0, floor((model->time - disk->times[k]) / length)));
        moment = k * MOMENTS + (size_t)part;
        then.time = disk->times[k] + (part + 0.5) * length;
    }
    struct memory *memory = memory_for(model->traps, &key, (size_t)disk->n_times * MOMENTS);
    if (!memory) return search(&then, grain, key.star_gm);
    if (memory->radii[moment] == UNKNOWN) memory->radii[moment] = search(&then, grain, key.star_gm);
    return memory->radii[moment];
}

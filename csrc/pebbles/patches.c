#include "patches.h"

#include <stdlib.h>

#include "gaps.h"
#include "physics/turbulence.h"

/* A patch may miss each quantity by this fraction. */
#define TOLERANCE 2e-6

/* A factor of two in radius is divided into 2 to this power. */
#define SMOOTH_BITS 5
#define GAP_BITS 9
#define MOST_BITS 12

#define FEWEST_PATCHES 64
#define MOST_PATCHES 16384

static int radius_bits(const struct rp_span *span) {
    const struct rp_disk *disk = span->disk;
    const int bits = span->gaps.count ? GAP_BITS : SMOOTH_BITS;
    if (disk->n_radii == 0) return bits;
    /* Most patches should hold no knot of the table. */
    const double spacing = (disk->log_radii[disk->n_radii - 1] - disk->log_radii[0]) / (double)(disk->n_radii - 1);
    return (int)fmin(fmax(bits, ceil(-log2(spacing / 4))), MOST_BITS);
}

static bool is_steady(const struct rp_span *span) {
    const struct rp_disk *disk = span->disk;
    return (disk->kind == RP_POWER_LAW_DISK || disk->kind == RP_TABULATED_DISK) && disk->n_times < 2 &&
           !(span->sized && disk->fade_rate != 0) && !span->gaps.moving;
}

bool rp_patches_init(struct rp_patches *patches, const struct rp_span *span, size_t n_pebbles) {
    *patches = (struct rp_patches){.span = span, .capacity = FEWEST_PATCHES};
    if (!span->varied) return true;
    patches->radius_shift = 52 - radius_bits(span);
    patches->n_slabs = is_steady(span) ? 1 : 1 << RP_SLAB_BITS;
    while (patches->capacity < MOST_PATCHES && patches->capacity < 16 * n_pebbles) patches->capacity *= 2;
    patches->entries = calloc(2 * patches->capacity, sizeof *patches->entries);
    patches->memory = malloc(patches->capacity * sizeof *patches->memory);
    return patches->entries && patches->memory;
}

void rp_patches_free(struct rp_patches *patches) {
    free(patches->entries);
    free(patches->memory);
}

void rp_sample_gas(const struct rp_span *span, double radius, double time, double values[RP_QUANTITIES]) {
    const struct rp_setting setting = {.disk = span->disk, .gm = span->star_gm, .time = time, .gaps = span->gaps};
    const struct rp_gas gas = rp_gas_with_gaps(&setting, radius, span->sized);
    const double all[RP_QUANTITIES] = {
        [RP_ETA] = gas.eta,
        [RP_ASPECT] = gas.aspect,
        [RP_VELOCITY] = gas.velocity,
        [RP_RESOLUTION] = gas.resolution,
        [RP_MIXING] = span->disk->alpha_radial > 0 ? rp_mixing_slope(&gas) : 0,
        [RP_ALPHA] = gas.alpha,
        [RP_SURFACE_DENSITY] = span->sized ? gas.surface_density : 0,
    };
    memcpy(values, all, sizeof all);
}

/* Fits the cubics at one time through the patch's ends, so that neighbours join. Returns whether they hold. */
static bool fit_at(const struct rp_span *span, double middle, double width, double time,
                   double terms[RP_QUANTITIES][4]) {
    double at[5][RP_QUANTITIES];
    for (int i = 0; i < 5; i++) rp_sample_gas(span, middle + (i - 2) * width / 4, time, at[i]);
    bool holds = true;
    for (int q = 0; q < RP_QUANTITIES; q++) {
        double *c = terms[q];
        const double outer_mean = (at[4][q] + at[0][q]) / 2, inner_mean = (at[3][q] + at[1][q]) / 2;
        const double outer_slope = at[4][q] - at[0][q], inner_slope = 2 * (at[3][q] - at[1][q]);
        c[2] = (outer_mean - inner_mean) * (16. / 3);
        c[3] = (outer_slope - inner_slope) * (16. / 3);
        c[0] = outer_mean - c[2] / 4;
        c[1] = outer_slope - c[3] / 4;
        if (q != RP_RESOLUTION) holds &= fabs(c[0] - at[2][q]) <= TOLERANCE * (fabs(c[0]) + fabs(c[1]));
    }
    double *resolution = terms[RP_RESOLUTION];
    resolution[0] = INFINITY;
    resolution[1] = resolution[2] = resolution[3] = 0;
    for (int i = 0; i < 5; i++) resolution[0] = fmin(resolution[0], at[i][RP_RESOLUTION]);
    /* A narrower feature could hide between the samples. */
    return holds && width <= resolution[0] * middle;
}

static bool holds_a_snapshot(const struct rp_disk *disk, double start, double end) {
    if (disk->n_times < 2) return false;
    const double next = disk->times[rp_find_interval(disk->times, 1, (size_t)disk->n_times, start) + 1];
    return next > start && next < end;
}

static bool fit(const struct rp_patches *patches, uint64_t key, struct rp_patch *patch) {
    const struct rp_span *span = patches->span;
    const uint64_t bits = (key >> RP_SLAB_BITS) << patches->radius_shift;
    const double inner = from_bits(bits), width = from_bits(bits + (1ull << patches->radius_shift)) - inner;
    const double middle = inner + width / 2, length = span->length / patches->n_slabs;
    const double start = span->start + length * (double)(key & ((1 << RP_SLAB_BITS) - 1)), end = start + length;
    double early[RP_QUANTITIES][4], late[RP_QUANTITIES][4], halfway[RP_QUANTITIES];
    const bool steady = patches->n_slabs == 1;
    if (end >= span->disk->dispersal || holds_a_snapshot(span->disk, start, end)) return false;
    if (!fit_at(span, middle, width, start, early)) return false;
    if (steady) memcpy(late, early, sizeof late);
    else if (!fit_at(span, middle, width, end, late)) return false;
    if (!steady) rp_sample_gas(span, middle, start + length / 2, halfway);

    for (int q = 0; q < RP_QUANTITIES; q++) {
        const double mean = (early[q][0] + late[q][0]) / 2, scale = fabs(mean) + fabs(early[q][1]);
        if (!steady && q != RP_RESOLUTION && !(fabs(mean - halfway[q]) <= 2 * TOLERANCE * scale)) return false;
        for (int power = 0; power < 4; power++) {
            patch->terms[0][q][power] = (early[q][power] + late[q][power]) / 2;
            patch->terms[1][q][power] = late[q][power] - early[q][power];
        }
    }
    return true;
}

static struct rp_patch_entry *entry_for(const struct rp_patches *patches, uint64_t key) {
    for (size_t i = (key * 0x9e3779b97f4a7c15) >> 40;; i++) {
        struct rp_patch_entry *entry = patches->entries + (i & (2 * patches->capacity - 1));
        if (entry->key == key || entry->key == 0) return entry;
    }
}

const struct rp_patch *rp_find_patch(struct rp_patches *patches, uint64_t key) {
    const struct rp_patch_entry *known = entry_for(patches, key);
    if (known->key == key) return known->patch;
    if (patches->count == patches->capacity) {
        memset(patches->entries, 0, 2 * patches->capacity * sizeof *patches->entries);
        patches->count = 0;
    }
    struct rp_patch *patch = patches->memory + patches->count++;
    if (!fit(patches, key, patch)) *patch = (struct rp_patch){.terms[0][RP_RESOLUTION][0] = -1};
    *entry_for(patches, key) = (struct rp_patch_entry){key, patch};
    return patch;
}

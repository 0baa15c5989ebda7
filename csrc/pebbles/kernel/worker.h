/* One thread's share of a span. It keeps a pool for each regime, passes pebbles between them,
 * and refills a lane as soon as its pebble leaves. A pebble's arithmetic never depends on which
 * lane or thread it is in, or on its neighbours. Included once for each instruction set. */
#include <stdlib.h>

#include "fate.h"
#include "step.h"
#include "survey.h"

#define PEBBLES_CLAIMED 16
#define STEPS_BETWEEN_CLOCKS 128

/* In steps of the full equation, and in stopping times. */
#define FIRST_SCA_STEP 8
#define FIRST_FULL_STEP 2

struct worker {
    struct pool pools[RP_REGIMES];
    struct rp_work *work;
    struct rp_patches patches;
    size_t next, claimed_end;
    long long steps;
    int until_clock;
    bool stopping;
};

static void enqueue(struct worker *worker, struct rp_pebble *pebble) {
    struct pool *pool = worker->pools + (pebble->coupled == RP_COASTING ? RP_COASTING : pebble->coupled != 0);
    pool->waiting[pool->n_waiting++] = pebble;
}

static bool take_next_pebble(struct worker *worker) {
    struct rp_work *work = worker->work;
    for (;;) {
        if (worker->next == worker->claimed_end) {
            worker->next = atomic_fetch_add(&work->next, PEBBLES_CLAIMED);
            worker->claimed_end = worker->next + PEBBLES_CLAIMED;
        }
        if (worker->next >= work->count) return false;
        struct rp_pebble *pebble = work->pebbles + worker->next++;
        for (size_t byte = 0; byte < sizeof *pebble; byte += RP_CACHE_LINE)
            __builtin_prefetch((char *)(pebble + 1) + byte);
        if (rp_is_flying(pebble, work->span)) {
            enqueue(worker, pebble);
            return true;
        }
    }
}

static void fill_lanes(struct pool *pool) {
    for (struct pack *pack = pool->packs; pack < pool->packs + PACKS; pack++)
        EACH_SET_LANE(l, ~pack->occupied & ((1u << RP_WIDTH) - 1)) {
            if (pool->n_waiting == 0) return;
            load_lane(pack, l, pool->waiting[--pool->n_waiting]);
            pool->n_busy++;
        }
}

/* A step that spanned several of a table's times could miss what happens between them. */
static void stop_at_snapshots(const struct rp_span *span, struct pack *pack) {
    const double *times = span->disk->times;
    const size_t n = (size_t)span->disk->n_times;
    EACH_SET_LANE(l, pack->occupied) {
        size_t k = rp_find_interval(times, 1, n, span->start + LANE(pack->t, l));
        while (k < n && times[k] - span->start <= LANE(pack->t, l)) k++;
        if (k < n) LANE(pack->stop, l) = fmin(LANE(pack->stop, l), times[k] - span->start);
    }
}

INLINE void choose_stop(const struct rp_span *span, struct pack *pack, int regime) {
    pack->stop = splat(span->length);
    if (span->gusty) {
        renew_gusts(span, pack, pack->busy > 0);
        if (regime != RP_COASTING) pack->stop = vmin(pack->gust_end, pack->stop);
    }
    if (span->disk->n_times > 1) stop_at_snapshots(span, pack);
    if (!span->disperses) return;
    const vec dispersal = splat(span->disk->dispersal - span->start);
    pack->stop = choose(pack->t < dispersal, vmin(dispersal, pack->stop), pack->stop);
}

/* The step to try in a new regime, where the old one's would be far too short or be rejected. */
INLINE double first_step(const struct pack *pack, int l, bool coupled) {
    const double h = LANE(pack->h, l);
    return coupled ? FIRST_SCA_STEP * h : fmin(h, FIRST_FULL_STEP * LANE(pack->found.stopping_time, l));
}

/* Lets go of a surveyed pack's pebbles that have ended, arrived or changed regime. */
INLINE void examine(struct worker *worker, struct pool *pool, struct pack *pack, int regime, bool flat) {
    const struct rp_span *span = worker->work->span;
    const struct notices notices = take_notice(span, pack, regime, flat);
    const unsigned near = notices.near_body | notices.near_edge;
    const unsigned changing = notices.change_regime | (regime == RP_COASTING ? ~notices.coasts : notices.coasts);
    const unsigned leaving = worker->stopping ? ~0u : changing | lane_bits(pack->t >= span->length);
    EACH_SET_LANE(l, pack->occupied & (near | leaving)) {
        if (near >> l & 1 && meet_fate(span, pool, pack, l, notices.near_body >> l & 1)) continue;
        if (!(leaving >> l & 1)) continue;
        struct rp_pebble *pebble = unload_lane(pool, pack, l);
        const bool coupled = (regime != RP_FULL_EQUATION) ^ (notices.change_regime >> l & 1);
        pebble->coupled = !coupled ? RP_FULL_EQUATION : notices.coasts >> l & 1 ? RP_COASTING : RP_COUPLED;
        if (is_bold(span, true) && notices.change_regime >> l & 1) pebble->h = first_step(pack, l, coupled);
        if (!worker->stopping && pebble->t < span->length) enqueue(worker, pebble);
    }
    pack->taken = splat(0);
}

/* Steps a pool until a lane falls free. */
INLINE void run_pool(struct worker *worker, int regime, bool flat) {
    const bool coupled = regime != RP_FULL_EQUATION;
    struct pool *pool = worker->pools + regime;
    const struct rp_span *span = worker->work->span;
    struct batch batch = occupied_packs(pool, 0);
    for (unsigned vacated = 0; !vacated;) {
        batch.disturbed = false;
        if (span->rings)
            EACH_PACK(pack, &batch) batch.disturbed |= find_frame(span, pack, coupled);
        EACH_PACK(pack, &batch) choose_stop(span, pack, regime);
        look_around(span, &batch, flat);
        survey(span, &batch, coupled, flat);
        int n_stepping = pool->n_busy;
        EACH_PACK(pack, &batch) {
            const unsigned occupied = pack->occupied;
            examine(worker, pool, pack, regime, flat);
            if (pack->occupied == occupied) continue;
            vacated |= 1u << (pack - pool->packs);
            n_stepping -= __builtin_popcount(occupied);
        }
        /* A pack that lost a pebble sits out this step. Once refilled it is surveyed with the others, not alone. */
        if (vacated) {
            batch = occupied_packs(pool, vacated);
            link_slots(&batch);
        }
        worker->steps += n_stepping;
        if (regime == RP_COASTING) coast_batch(span, &batch, flat);
        else if (!step_batch(span, &batch, coupled, flat)) {
            atomic_store(&worker->work->trouble, RP_NOT_FINITE);
            worker->stopping = true;
        }
        if (--worker->until_clock == 0) {
            worker->until_clock = STEPS_BETWEEN_CLOCKS;
            worker->stopping |= rp_now() > worker->work->deadline;
        }
    }
}

#define VARIANT(name, regime, flat) \
    static __attribute__((noinline)) void name(struct worker *worker) { run_pool(worker, regime, flat); }
VARIANT(run_full_in_space, RP_FULL_EQUATION, false)
VARIANT(run_full_in_plane, RP_FULL_EQUATION, true)
VARIANT(run_coupled_in_space, RP_COUPLED, false)
VARIANT(run_coupled_in_plane, RP_COUPLED, true)
VARIANT(run_coasting_in_space, RP_COASTING, false)
VARIANT(run_coasting_in_plane, RP_COASTING, true)

static void (*const variants[RP_REGIMES][2])(struct worker *) = {
    {run_full_in_space, run_full_in_plane},
    {run_coupled_in_space, run_coupled_in_plane},
    {run_coasting_in_space, run_coasting_in_plane},
};

/* Returns the memory of the packs' lists, or NULL. Most of it is never touched. */
static void *prepare_packs(struct worker *worker) {
    const struct rp_span *span = worker->work->span;
    const size_t n_packs = RP_REGIMES * PACKS, n = span->n_tracks;
    const size_t each = sizeof(struct slot) + sizeof(struct part) + sizeof(struct swayer) + sizeof(uint8_t);
    void *memory;
    if (posix_memalign(&memory, 64, n_packs * n * each + 1)) return NULL;
    struct slot *slots = memory;
    struct part *parts = (struct part *)(slots + n_packs * n);
    struct swayer *swayers = (struct swayer *)(parts + n_packs * n);
    uint8_t *resolved = memset(swayers + n_packs * n, 0, n_packs * n);
    double values[RP_QUANTITIES];
    rp_sample_gas(span, span->disk->reference_radius, span->start, values);
    for (size_t p = 0; p < n_packs; p++) {
        struct pack *pack = worker->pools[p / PACKS].packs + p % PACKS;
        pack->slots = slots + p * n;
        pack->parts = parts + p * n;
        pack->swayers = swayers + p * n;
        pack->resolved = resolved + p * n;
        pack->y[RP_R] = splat(span->inner_edge);
        pack->patches = &worker->patches;
        for (int q = 0; q < RP_QUANTITIES; q++) pack->gas.values[q] = splat(values[q]);
        pack->gas.values[RP_ALPHA] = splat(span->disk->alpha);
        pack->gas.root_alpha = splat(sqrt(span->disk->alpha));
        pack->gas.linear = splat(1);
        EACH_LANE(l) set_stokes(&pack->gas, l, 1);
        use_star(span, pack);
    }
    return memory;
}

static void fly(struct rp_work *work) {
    struct worker worker = {.work = work, .until_clock = STEPS_BETWEEN_CLOCKS};
    void *slots = prepare_packs(&worker);
    worker.stopping = !rp_patches_init(&worker.patches, work->span, work->count) || !slots;
    if (worker.stopping) atomic_store(&work->trouble, RP_OUT_OF_MEMORY);
    /* A pool runs only when all its lanes are busy, until there are no pebbles left to take. */
    for (;;) {
        int fullest = 0;
        for (int regime = 0; regime < RP_REGIMES; regime++) {
            if (!worker.stopping && worker.pools[regime].n_waiting) fill_lanes(worker.pools + regime);
            if (worker.pools[regime].n_busy > worker.pools[fullest].n_busy) fullest = regime;
        }
        const int n_busy = worker.pools[fullest].n_busy;
        if (n_busy < POOL_LANES && !worker.stopping && take_next_pebble(&worker)) continue;
        if (n_busy == 0) break;
        variants[fullest][work->span->flat](&worker);
    }
    atomic_fetch_add(&work->steps, worker.steps);
    rp_patches_free(&worker.patches);
    free(slots);
}

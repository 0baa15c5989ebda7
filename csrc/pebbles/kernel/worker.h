/* One thread's share of a span. It keeps a pool for each regime, passes pebbles between them,
 * and refills a lane as soon as its pebble leaves. A pebble's arithmetic never depends on which
 * lane or thread it is in, or on its neighbours. Included once for each instruction set. */
#include <stdlib.h>

#include "fate.h"
#include "physics/turbulence.h"
#include "step.h"
#include "survey.h"

#define PEBBLES_CLAIMED 16
#define STEPS_BETWEEN_CLOCKS 128

struct worker {
    struct pool pools[2]; /* the full equation's, then the SCA's */
    struct rp_work *work;
    size_t next, claimed_end;
    long long steps;
    int until_clock;
    bool stopping;
};

static void enqueue(struct worker *worker, struct rp_pebble *pebble) {
    struct pool *pool = worker->pools + (pebble->coupled != 0);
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

INLINE void renew_gusts(struct pack *pack) {
    const mask over = (pack->t >= pack->gust_end) & (pack->busy > 0);
    if (!lane_bits(over)) return;
    const vec length =
        RP_GUST_LENGTH * place_about(pack->frame.inverse_gm, pack->y[RP_R], splat(0), true).inverse_omega;
    pack->gust_end = choose(over, pack->t + length, pack->gust_end);
    vec gust = pack->gust;
    EACH_SET_LANE(l, lane_bits(over)) LANE(gust, l) = rp_next_gust(LANE(gust, l), &pack->pebble[l]->random);
    pack->gust = gust;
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

INLINE void choose_stop(const struct rp_span *span, struct pack *pack, bool flat) {
    pack->stop = splat(span->length);
    if (!flat && span->disk->alpha > 0) {
        renew_gusts(pack);
        pack->stop = vmin(pack->gust_end, pack->stop);
    }
    if (span->disk->n_times > 1) stop_at_snapshots(span, pack);
    const vec dispersal = splat(span->disk->dispersal - span->start);
    pack->stop = choose(pack->t < dispersal, vmin(dispersal, pack->stop), pack->stop);
}

/* Surveys a pack, and lets go of the pebbles that have ended, arrived or changed regime. */
INLINE void examine(struct worker *worker, struct pool *pool, struct pack *pack, bool coupled, bool flat) {
    const struct rp_span *span = worker->work->span;
    const struct notices notices = survey(span, pack, coupled, flat);
    const unsigned near = notices.near_body | notices.near_edge;
    const unsigned leaving = worker->stopping ? ~0u : notices.change_regime | lane_bits(pack->t >= span->length);
    EACH_SET_LANE(l, pack->occupied & (near | leaving)) {
        if (near >> l & 1 && meet_fate(span, pool, pack, l, notices.near_body >> l & 1)) continue;
        if (!(leaving >> l & 1)) continue;
        struct rp_pebble *pebble = unload_lane(pool, pack, l);
        pebble->coupled = coupled ^ (notices.change_regime >> l & 1);
        if (!worker->stopping && pebble->t < span->length) enqueue(worker, pebble);
    }
    pack->taken = splat(0);
    pack->surveyed = true;
}

/* Steps a pool until a lane falls free. */
INLINE void run_pool(struct worker *worker, bool coupled, bool flat) {
    struct pool *pool = worker->pools + coupled;
    const struct rp_span *span = worker->work->span;
    for (const int n_busy = pool->n_busy;;) {
        struct batch batch = occupied_packs(pool, !worker->stopping);
        EACH_PACK(pack, &batch) find_frame(span, pack, coupled);
        EACH_PACK(pack, &batch) choose_stop(span, pack, flat);
        look_around(span, &batch, flat);
        EACH_PACK(pack, &batch) examine(worker, pool, pack, coupled, flat);
        if (pool->n_busy < n_busy) return;

        worker->steps += n_busy;
        batch = occupied_packs(pool, false);
        if (!step_batch(span, &batch, coupled, flat)) {
            atomic_store(&worker->work->trouble, RP_NOT_FINITE);
            worker->stopping = true;
        }
        if (--worker->until_clock == 0) {
            worker->until_clock = STEPS_BETWEEN_CLOCKS;
            worker->stopping |= rp_now() > worker->work->deadline;
        }
    }
}

#define VARIANT(name, coupled, flat) \
    static __attribute__((noinline)) void name(struct worker *worker) { run_pool(worker, coupled, flat); }
VARIANT(run_full_in_space, false, false)
VARIANT(run_full_in_plane, false, true)
VARIANT(run_coupled_in_space, true, false)
VARIANT(run_coupled_in_plane, true, true)

static void run(struct worker *worker, bool coupled) {
    if (worker->work->span->flat) (coupled ? run_coupled_in_plane : run_full_in_plane)(worker);
    else (coupled ? run_coupled_in_space : run_full_in_space)(worker);
}

/* Returns the memory of the packs' lists, or NULL. Most of it is never touched. */
static void *prepare_packs(struct worker *worker) {
    const struct rp_span *span = worker->work->span;
    const size_t n_packs = 2 * PACKS, n = span->n_tracks;
    const size_t each = sizeof(struct slot) + sizeof(struct part) + sizeof(struct swayer) + sizeof(uint8_t);
    void *memory;
    if (posix_memalign(&memory, 64, n_packs * n * each + 1)) return NULL;
    struct slot *slots = memory;
    struct part *parts = (struct part *)(slots + n_packs * n);
    struct swayer *swayers = (struct swayer *)(parts + n_packs * n);
    uint8_t *resolved = memset(swayers + n_packs * n, 0, n_packs * n);
    const struct rp_gas gas = rp_gas_at(span->disk, span->disk->reference_radius, span->start, false);
    for (size_t p = 0; p < n_packs; p++) {
        struct pack *pack = worker->pools[p / PACKS].packs + p % PACKS;
        pack->slots = slots + p * n;
        pack->parts = parts + p * n;
        pack->swayers = swayers + p * n;
        pack->resolved = resolved + p * n;
        use_star(span, pack);
        pack->y[RP_R] = splat(span->inner_edge);
        pack->gas = (struct surroundings){splat(gas.eta), splat(gas.aspect), splat(gas.velocity), splat(1),
                                          splat(1),       splat(1),          splat(0.5),          splat(1)};
    }
    return memory;
}

static void fly(struct rp_work *work) {
    struct worker worker = {.work = work, .until_clock = STEPS_BETWEEN_CLOCKS};
    struct pool *full = worker.pools, *coupled = worker.pools + 1;
    void *slots = prepare_packs(&worker);
    if (!slots) {
        atomic_store(&work->trouble, RP_OUT_OF_MEMORY);
        return;
    }
    /* A pool runs only when all its lanes are busy, until there are no pebbles left to take. */
    for (;;) {
        if (!worker.stopping) {
            fill_lanes(full);
            fill_lanes(coupled);
        }
        if (full->n_busy == POOL_LANES) run(&worker, false);
        else if (coupled->n_busy == POOL_LANES) run(&worker, true);
        else if (!worker.stopping && take_next_pebble(&worker)) continue;
        else if (full->n_busy + coupled->n_busy) run(&worker, coupled->n_busy > full->n_busy);
        else break;
    }
    atomic_fetch_add(&work->steps, worker.steps);
    free(slots);
}

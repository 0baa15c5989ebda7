/* Adding pebbles and reading them back. Python has checked the input, and called rp_catch_up. */
#include <math.h>

#include "engine.h"

/* The same for all pebbles if there is one, else one each. */
struct rp_traits {
    struct rp_grain grain;
    double mass;
};

static struct rp_pebble create(struct rp_engine *engine, const struct rp_traits *traits, int method) {
    struct rp_pebble pebble = rp_new_pebble(engine->numbers.next_id++, engine->numbers.seed, method);
    pebble.grain = traits->grain;
    pebble.mass = traits->mass;
    rp_accumulate(engine->numbers.injected, pebble.mass);
    return pebble;
}

/* Positions and velocities are rows of three, about the star. Without velocities the pebbles
 * start in steady drift. Returns false, with nothing changed, if memory is short. */
RP_EXPORT bool rp_add(struct rp_engine *engine, size_t n, const double *positions, const double *velocities,
                      const struct rp_traits *traits, size_t n_traits, int method, bool in_layer) {
    const struct rp_setting setting = rp_setting_now(engine);
    rp_swarm_rebase(&engine->swarm, setting.star_gm);
    struct rp_pebble *pebbles = rp_array_extend(&engine->swarm.pebbles, n);
    if (!pebbles) return false;
    for (size_t i = 0; i < n; i++) {
        pebbles[i] = create(engine, traits + (n_traits > 1 ? i : 0), method);
        struct rp_state state = {{0, 0, 0}, {0, 0, 0}};
        for (size_t k = 0; k < 3; k++) {
            state.x[k] = positions[3 * i + k];
            if (velocities) state.v[k] = velocities[3 * i + k];
        }
        rp_from_cartesian(&state, setting.star_gm, pebbles[i].y);
        if (!velocities) rp_launch(pebbles + i, &setting, in_layer);
    }
    return true;
}

static int compare_hosts(const void *a, const void *b) {
    return ((const struct rp_pebble *)a)->host - ((const struct rp_pebble *)b)->host;
}

RP_EXPORT bool rp_adopt(struct rp_engine *engine, size_t n, const int64_t *indices, const struct rp_traits *traits,
                        size_t n_traits, int method) {
    struct rp_array *list = method == RP_IAS15 ? &engine->carried : &engine->adopted.pebbles;
    rp_swarm_rebase(&engine->adopted, rp_star_gm(engine));
    struct rp_pebble *pebbles = rp_array_extend(list, n);
    if (!pebbles) return false;
    for (size_t i = 0; i < n; i++) {
        struct rp_member *member = (struct rp_member *)engine->members.data + indices[i];
        member->role = method == RP_IAS15 ? RP_CARRIED : RP_ADOPTED;
        pebbles[i] = create(engine, traits + (n_traits > 1 ? i : 0), method);
        pebbles[i].host = member->serial;
        rp_take_state(engine, pebbles + i, (size_t)indices[i]);
    }
    qsort(list->data, list->count, sizeof *pebbles, compare_hosts);
    engine->sim->did_modify_particles = 1;
    return true;
}

struct rp_state_row {
    int64_t id;
    struct rp_state state;
    struct rp_traits traits;
};

static struct rp_state_row row_of(const struct rp_engine *engine, const struct rp_pebble *pebble) {
    const struct rp_setting setting = rp_setting_now(engine);
    struct rp_state_row row = {pebble->id, {{0}, {0}}, {pebble->grain, pebble->mass}};
    row.state = pebble->host < 0 ? rp_to_cartesian(pebble->y, engine->swarm.star_gm)
                                 : rp_about_star(engine, rp_index_of_serial(engine, pebble->host));
    if (pebble->grain.stokes == 0) {
        double y[6];
        rp_from_cartesian(&row.state, setting.star_gm, y);
        row.traits.grain.stokes = rp_flow_at(&setting, &pebble->grain, y, pebble->gust).drag.stokes;
    }
    return row;
}

/* One row for each live pebble, with its present Stokes number. */
RP_EXPORT void rp_read_state(const struct rp_engine *engine, struct rp_state_row *rows) {
    RP_EACH(struct rp_pebble, pebble, engine->swarm.pebbles) *rows++ = row_of(engine, pebble);
    RP_EACH(struct rp_pebble, pebble, engine->adopted.pebbles) *rows++ = row_of(engine, pebble);
    RP_EACH(struct rp_pebble, pebble, engine->carried) *rows++ = row_of(engine, pebble);
}

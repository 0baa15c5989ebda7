#include "adding.h"

#include <math.h>
#include <stdlib.h>

#include "adopted.h"
#include "state/bodies.h"

static struct rp_pebble create(struct rp_run *run, const struct rp_traits *traits, int method) {
    struct rp_pebble pebble = rp_new_pebble(run->numbers.next_id++, run->numbers.seed, method);
    pebble.grain = traits->grain;
    pebble.mass = traits->mass;
    rp_accumulate(run->numbers.injected, pebble.mass);
    return pebble;
}

/* Positions and velocities are rows of three, about the star. Without velocities the pebbles
 * start in steady drift. Returns false, with nothing changed, if memory is short. */
bool rp_add(struct rp_run *run, size_t n, const double *positions, const double *velocities,
            const struct rp_traits *traits, size_t n_traits, int method, bool in_layer) {
    const struct rp_setting setting = rp_setting_now(run);
    rp_swarm_rebase(&run->swarm, setting.star_gm);
    struct rp_pebble *pebbles = rp_array_extend(&run->swarm.pebbles, n);
    if (!pebbles) return false;
    for (size_t i = 0; i < n; i++) {
        pebbles[i] = create(run, traits + (n_traits > 1 ? i : 0), method);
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

bool rp_adopt(struct rp_run *run, size_t n, const int64_t *indices, const struct rp_traits *traits, size_t n_traits,
              int method) {
    struct rp_array *list = method == RP_IAS15 ? &run->carried : &run->adopted.pebbles;
    rp_swarm_rebase(&run->adopted, rp_star_gm(run));
    struct rp_pebble *pebbles = rp_array_extend(list, n);
    if (!pebbles) return false;
    for (size_t i = 0; i < n; i++) {
        struct rp_member *member = (struct rp_member *)run->members.data + indices[i];
        member->role = method == RP_IAS15 ? RP_CARRIED : RP_ADOPTED;
        pebbles[i] = create(run, traits + (n_traits > 1 ? i : 0), method);
        pebbles[i].host = member->serial;
        rp_take_state(run, pebbles + i, (size_t)indices[i]);
    }
    qsort(list->data, list->count, sizeof *pebbles, compare_hosts);
    return true;
}

static struct rp_state_row row_of(const struct rp_run *run, const struct rp_pebble *pebble) {
    const struct rp_setting setting = rp_setting_now(run);
    struct rp_state_row row = {pebble->id, {{0}, {0}}, {pebble->grain, pebble->mass}};
    row.state = pebble->host < 0 ? rp_to_cartesian(pebble->y, run->swarm.star_gm)
                                 : rp_about_star(run, rp_index_of_serial(run, pebble->host));
    if (pebble->grain.stokes == 0) {
        double y[6];
        rp_from_cartesian(&row.state, setting.star_gm, y);
        row.traits.grain.stokes = rp_flow_at(&setting, &pebble->grain, y, pebble->gust).drag.stokes;
    }
    return row;
}

/* One row for each live pebble, with its present Stokes number. */
void rp_read_state(const struct rp_run *run, struct rp_state_row *rows) {
    RP_EACH(struct rp_pebble, pebble, run->swarm.pebbles) *rows++ = row_of(run, pebble);
    RP_EACH(struct rp_pebble, pebble, run->adopted.pebbles) *rows++ = row_of(run, pebble);
    RP_EACH(struct rp_pebble, pebble, run->carried) *rows++ = row_of(run, pebble);
}

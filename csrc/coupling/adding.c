#include "adding.h"

#include <math.h>
#include <stdlib.h>

#include "adopted.h"
#include "present.h"
#include "state/bodies.h"

static struct rp_pebble create(struct rp_run *run, const struct rp_traits *traits, int method) {
    struct rp_pebble pebble = rp_new_pebble(run->numbers.next_id++, run->numbers.seed, method, &run->disk);
    pebble.grain = traits->grain;
    pebble.mass = traits->mass;
    rp_accumulate(run->numbers.injected, pebble.mass);
    return pebble;
}

static void place(struct rp_pebble *pebble, const struct rp_system *system, const double position[3],
                  const double *velocity, bool in_ring) {
    const double star_gm = system->setting.gm;
    struct rp_state state = {{position[0], position[1], position[2]}, {0, 0, 0}};
    if (velocity) memcpy(state.v, velocity, sizeof state.v);
    rp_from_cartesian(&state, star_gm, pebble->y);
    if (velocity) return;
    const struct rp_centre centre = in_ring ? rp_centre_at(system, pebble->y[RP_R]) : rp_centre_of(system, position);
    if (!in_ring) rp_change_centre(pebble->y, NULL, &centre, star_gm);
    rp_launch(pebble, &centre.setting, in_ring);
    rp_change_centre(pebble->y, &centre, NULL, star_gm);
}

static struct rp_pebble *make_room(struct rp_run *run, size_t n) {
    if (!rp_find_present(run)) return NULL;
    rp_swarm_rebase(&run->swarm, rp_star_gm(run));
    return rp_array_extend(&run->swarm.pebbles, n);
}

/* Positions and velocities are rows of three, about the star. Without velocities the pebbles start in steady drift.
 * Those of a ring are instead about their centres, and are lifted into the turbulent layer. Returns false, with
 * nothing changed, if memory is short. */
bool rp_add(struct rp_run *run, size_t n, const double *positions, const double *velocities,
            const struct rp_traits *traits, size_t n_traits, int method, bool in_ring) {
    struct rp_pebble *pebbles = make_room(run, n);
    if (!pebbles) return false;
    for (size_t i = 0; i < n; i++) {
        pebbles[i] = create(run, traits + (n_traits > 1 ? i : 0), method);
        place(pebbles + i, &run->present, positions + 3 * i, velocities ? velocities + 3 * i : NULL, in_ring);
    }
    return true;
}

bool rp_add_sizes(struct rp_run *run, size_t n, const double *positions, const struct rp_traits *traits,
                  size_t n_traits, int method, size_t n_bins) {
    struct rp_pebble *pebbles = make_room(run, n);
    if (!pebbles) return false;
    struct rp_species *all = run->species.data, *bins = all + run->species.count - n_bins;
    for (size_t i = 0; i < n; i++) {
        struct rp_species *bin = bins + rp_choose_bin(bins, n_bins, (int64_t)i);
        bin->launched++;
        pebbles[i] = create(run, &(struct rp_traits){bin->grain, traits[n_traits > 1 ? i : 0].mass}, method);
        pebbles[i].species = bin - all + 1;
        place(pebbles + i, &run->present, positions + 3 * i, NULL, true);
    }
    return true;
}

bool rp_drift_velocities(struct rp_run *run, double radius, size_t n, const struct rp_traits *traits,
                         double *velocities) {
    if (!rp_find_present(run)) return false;
    struct rp_setting setting = rp_centre_at(&run->present, radius).setting;
    struct rp_disk laminar = run->disk;
    laminar.alpha_radial = 0;
    setting.disk = &laminar;
    for (size_t i = 0; i < n; i++) {
        double y[6] = {[RP_R] = radius};
        rp_set_steady_drift(&setting, &(struct rp_pebble){.grain = traits[i].grain}, y);
        velocities[i] = y[RP_V_R];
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
        pebbles[i].host = member->slot;
        rp_take_state(run, pebbles + i, (size_t)indices[i]);
    }
    qsort(list->data, list->count, sizeof *pebbles, compare_hosts);
    return true;
}

static struct rp_state_row row_of(const struct rp_run *run, const struct rp_pebble *pebble) {
    struct rp_state_row row = {pebble->id, {{0}, {0}}, {pebble->grain, pebble->mass}};
    row.state = pebble->host < 0 ? rp_to_cartesian(pebble->y, run->swarm.star_gm)
                                 : rp_about_star(run, rp_index_of_slot(run, pebble->host));
    if (pebble->grain.stokes == 0) {
        double y[6];
        const struct rp_centre centre = rp_centre_of(&run->present, row.state.x);
        const struct rp_state about_centre = rp_difference(&row.state, &centre.state);
        rp_from_cartesian(&about_centre, centre.setting.gm, y);
        row.traits.grain.stokes = rp_flow_at(&centre.setting, pebble, y).drag.stokes;
    }
    return row;
}

/* One row for each live pebble, with its present Stokes number. */
bool rp_read_state(struct rp_run *run, struct rp_state_row *rows) {
    if (!rp_find_present(run)) return false;
    RP_EACH(struct rp_pebble, pebble, run->swarm.pebbles) *rows++ = row_of(run, pebble);
    RP_EACH(struct rp_pebble, pebble, run->adopted.pebbles) *rows++ = row_of(run, pebble);
    RP_EACH(struct rp_pebble, pebble, run->carried) *rows++ = row_of(run, pebble);
    return true;
}

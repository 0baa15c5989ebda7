#include "adopted.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "physics/turbulence.h"
#include "state/bodies.h"
#include "state/errors.h"

struct hidden_particle {
    struct rp_particle particle;
    struct rp_member member;
    bool active;
};

static uint64_t fingerprint(const struct rp_state *state) {
    uint64_t words[6], sum = 0;
    memcpy(words, state, sizeof words);
    for (int k = 0; k < 6; k++) sum += rp_scramble(words[k] + (uint64_t)k);
    return sum;
}

void rp_take_state(struct rp_run *run, struct rp_pebble *pebble, size_t index) {
    const struct rp_state state = rp_about_star(run, index);
    rp_from_cartesian(&state, run->adopted.star_gm, pebble->y);
    pebble->fingerprint = fingerprint(&state);
    pebble->coupled = false;
    pebble->anchor = 0;
}

/* A particle that is not where we left it has been moved by the user, whose word stands. */
bool rp_import_edits(struct rp_run *run) {
    const struct rp_member *members = run->members.data;
    size_t index = 0;
    RP_EACH(struct rp_pebble, pebble, run->adopted.pebbles) {
        while (members[index].slot != pebble->host) index++;
        const struct rp_state state = rp_about_star(run, index);
        if (fingerprint(&state) == pebble->fingerprint) continue;
        if (!isfinite(rp_dot(state.x, state.v)) || (state.x[0] == 0 && state.x[1] == 0))
            return rp_fail(run, "adopted particle %zu is on the star's axis, or its state is not finite", index);
        rp_take_state(run, pebble, index);
    }
    return true;
}

bool rp_hide_adopted(struct rp_run *run) {
    if (run->adopted.pebbles.count == 0) return true;
    struct rp_member *members = run->members.data;
    struct hidden_particle *next = rp_array_extend(&run->hidden, run->adopted.pebbles.count * sizeof *next);
    if (!next) return rp_fail_for_memory(run);
    size_t kept = 0, active = 0;
    for (size_t i = 0; i < rp_count(run); i++) {
        if (members[i].role == RP_ADOPTED) {
            next->particle = rp_particles(run)[i];
            next->member = members[i];
            next++->active = i < *run->sim.N_active;
        } else {
            active += i < *run->sim.N_active;
            members[kept] = members[i];
            rp_particles(run)[kept++] = rp_particles(run)[i];
        }
    }
    if (*run->sim.N_active != SIZE_MAX)
        *run->sim.N_active = active + (*run->sim.N_active > rp_count(run) ? *run->sim.N_active - rp_count(run) : 0);
    *run->sim.N = run->members.count = kept;
    rp_reindex_bodies(run);
    return true;
}

/* Merges by slot, since a collision within the step may have removed or added others. */
void rp_reveal_adopted(struct rp_run *run) {
    const struct hidden_particle *hidden = run->hidden.data;
    size_t n_hidden = run->hidden.count / sizeof *hidden, n_seen = rp_count(run);
    if (n_hidden == 0) return;
    const size_t total = n_seen + n_hidden;
    if (total > *run->sim.N_allocated) {
        struct rp_particle *particles = realloc(rp_particles(run), total * sizeof *particles);
        if (particles) *run->sim.particles = particles, *run->sim.N_allocated = total;
    }
    run->hidden.count = 0;
    if (total > *run->sim.N_allocated || run->members.count != n_seen || !rp_array_extend(&run->members, n_hidden)) {
        run->numbers.star_lost = true;
        return;
    }
    struct rp_member *members = run->members.data;
    for (size_t i = total; n_hidden > 0;) {
        if (n_seen > 0 && members[n_seen - 1].slot > hidden[n_hidden - 1].member.slot) {
            members[--i] = members[--n_seen];
            rp_particles(run)[i] = rp_particles(run)[n_seen];
        } else {
            members[--i] = hidden[--n_hidden].member;
            rp_particles(run)[i] = hidden[n_hidden].particle;
            if (*run->sim.N_active != SIZE_MAX) *run->sim.N_active += hidden[n_hidden].active;
        }
    }
    *run->sim.N = total;
    rp_reindex_bodies(run);
}

static struct rp_pebble *pebble_of(const struct rp_array *pebbles, size_t *cursor, int32_t slot) {
    struct rp_pebble *all = pebbles->data;
    return *cursor < pebbles->count && all[*cursor].host == slot ? all + (*cursor)++ : NULL;
}

/* Writes the adopted pebbles into their particles, and removes the particles of those that have
 * ended, all in one pass: REBOUND's own removal would move the whole array for each. */
void rp_publish(struct rp_run *run) {
    rp_reveal_adopted(run);
    if (!run->unpublished || run->numbers.star_lost) return;
    run->unpublished = false;
    struct rp_member *members = run->members.data;
    size_t kept = 0, next_adopted = 0, next_carried = 0, active_removed = 0;
    for (size_t i = 0; i < rp_count(run); i++) {
        struct rp_particle *particle = rp_particles(run) + i;
        bool stays = true;
        if (members[i].role == RP_CARRIED) stays = pebble_of(&run->carried, &next_carried, members[i].slot);
        if (members[i].role == RP_ADOPTED) {
            struct rp_pebble *pebble = pebble_of(&run->adopted.pebbles, &next_adopted, members[i].slot);
            stays = pebble;
            if (pebble && pebble->fate == RP_ALIVE) {
                const struct rp_state state = rp_swarm_state(&run->adopted, pebble);
                rp_place(particle, rp_particles(run), &state);
                const struct rp_state written = rp_about_star(run, i);
                pebble->fingerprint = fingerprint(&written);
            }
        }
        if (!stays) {
            run->forget_particle(run, particle);
            active_removed += i < *run->sim.N_active;
        } else if (kept++ < i) {
            members[kept - 1] = members[i];
            rp_particles(run)[kept - 1] = *particle;
        }
    }
    if (*run->sim.N_active != SIZE_MAX) *run->sim.N_active -= active_removed;
    *run->sim.N = run->members.count = kept;
    rp_reindex_bodies(run);
}

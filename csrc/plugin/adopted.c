/* Pebbles that stay in sim->particles. They are taken out of the array while REBOUND steps, so
 * that they cost it nothing and cannot shorten its step, and are back before anyone else looks.
 * If nothing looks between steps, they stay out until sim.integrate() returns, and fly through
 * long windows as the swarm does. */
#include <math.h>
#include <string.h>

#include "engine.h"
#include "physics/turbulence.h"

struct hidden_particle {
    struct reb_particle particle;
    int32_t serial;
    bool active;
};

static uint64_t fingerprint(const struct rp_state *state) {
    uint64_t words[6], sum = 0;
    memcpy(words, state, sizeof words);
    for (int k = 0; k < 6; k++) sum += rp_scramble(words[k] + (uint64_t)k);
    return sum;
}

void rp_take_state(struct rp_engine *engine, struct rp_pebble *pebble, size_t index) {
    const struct rp_state state = rp_about_star(engine, index);
    rp_from_cartesian(&state, engine->adopted.star_gm, pebble->y);
    pebble->fingerprint = fingerprint(&state);
    pebble->coupled = false;
}

/* A particle that is not where we left it has been moved by the user, whose word stands. */
bool rp_import_edits(struct rp_engine *engine) {
    const struct rp_member *members = engine->members.data;
    size_t index = 0;
    RP_EACH(struct rp_pebble, pebble, engine->adopted.pebbles) {
        while (members[index].serial != pebble->host) index++;
        const struct rp_state state = rp_about_star(engine, index);
        if (fingerprint(&state) == pebble->fingerprint) continue;
        if (!isfinite(rp_dot(state.x, state.v)) || (state.x[0] == 0 && state.x[1] == 0))
            return rp_fail(engine, "adopted particle %zu is on the star's axis, or its state is not finite", index);
        rp_take_state(engine, pebble, index);
    }
    return true;
}

static bool is_only(const struct rebx_node *node) { return node && !node->next; }

bool rp_adopted_may_stay_hidden(const struct rp_engine *engine) {
    if (engine->hidden.count == 0) return false;
    const struct reb_simulation *sim = engine->sim;
    const bool watched = sim->heartbeat || sim->simulationarchive_filename || sim->server_data ||
                         sim->collision != REB_COLLISION_NONE || sim->boundary != REB_BOUNDARY_NONE ||
                         sim->exit_max_distance || sim->exit_min_distance;
    return engine->adopted.pebbles.count && engine->in_integrate && !watched && !engine->carried.count &&
           is_only(engine->extras->pre_timestep_modifications) && is_only(engine->extras->post_timestep_modifications);
}

bool rp_hide_adopted(struct rp_engine *engine) {
    if (engine->adopted.pebbles.count == 0) return true;
    struct reb_simulation *sim = engine->sim;
    struct rp_member *members = engine->members.data;
    struct hidden_particle *next = rp_array_extend(&engine->hidden, engine->adopted.pebbles.count * sizeof *next);
    if (!next) return rp_fail_for_memory(engine);
    size_t kept = 0, active = 0;
    for (size_t i = 0; i < sim->N; i++) {
        if (members[i].role == RP_ADOPTED) {
            next->particle = sim->particles[i];
            next->serial = members[i].serial;
            next++->active = i < sim->N_active;
        } else {
            active += i < sim->N_active;
            members[kept] = members[i];
            sim->particles[kept++] = sim->particles[i];
        }
    }
    if (sim->N_active != SIZE_MAX) sim->N_active = active + (sim->N_active > sim->N ? sim->N_active - sim->N : 0);
    sim->N = engine->members.count = kept;
    rp_reindex_bodies(engine);
    return true;
}

/* Merges by serial number, since a collision within the step may have removed or added others. */
void rp_reveal_adopted(struct rp_engine *engine) {
    struct reb_simulation *sim = engine->sim;
    const struct hidden_particle *hidden = engine->hidden.data;
    size_t n_hidden = engine->hidden.count / sizeof *hidden, n_seen = sim->N;
    if (n_hidden == 0) return;
    const size_t total = n_seen + n_hidden;
    if (total > sim->N_allocated) {
        struct reb_particle *particles = realloc(sim->particles, total * sizeof *particles);
        if (particles) sim->particles = particles, sim->N_allocated = total;
    }
    engine->hidden.count = 0;
    if (total > sim->N_allocated || engine->members.count != n_seen || !rp_array_extend(&engine->members, n_hidden)) {
        engine->numbers.star_lost = true;
        return;
    }
    struct rp_member *members = engine->members.data;
    for (size_t i = total; n_hidden > 0;) {
        if (n_seen > 0 && members[n_seen - 1].serial > hidden[n_hidden - 1].serial) {
            members[--i] = members[--n_seen];
            sim->particles[i] = sim->particles[n_seen];
        } else {
            members[--i] = (struct rp_member){hidden[--n_hidden].serial, RP_ADOPTED};
            sim->particles[i] = hidden[n_hidden].particle;
            if (sim->N_active != SIZE_MAX) sim->N_active += hidden[n_hidden].active;
        }
    }
    sim->N = total;
    rp_reindex_bodies(engine);
}

static struct rp_pebble *pebble_of(const struct rp_array *pebbles, size_t *cursor, int32_t serial) {
    struct rp_pebble *all = pebbles->data;
    return *cursor < pebbles->count && all[*cursor].host == serial ? all + (*cursor)++ : NULL;
}

/* Writes the adopted pebbles into their particles, and removes the particles of those that have
 * ended, all in one pass: REBOUND's own removal would move the whole array for each. */
void rp_publish(struct rp_engine *engine) {
    rp_reveal_adopted(engine);
    if (!engine->unpublished || engine->numbers.star_lost) return;
    engine->unpublished = false;
    struct reb_simulation *sim = engine->sim;
    struct rp_member *members = engine->members.data;
    size_t kept = 0, next_adopted = 0, next_carried = 0, active_removed = 0;
    for (size_t i = 0; i < sim->N; i++) {
        struct reb_particle *particle = sim->particles + i;
        bool stays = true;
        if (members[i].role == RP_CARRIED) stays = pebble_of(&engine->carried, &next_carried, members[i].serial);
        if (members[i].role == RP_ADOPTED) {
            struct rp_pebble *pebble = pebble_of(&engine->adopted.pebbles, &next_adopted, members[i].serial);
            stays = pebble;
            if (pebble && pebble->fate == RP_ALIVE) {
                const struct rp_state state = rp_to_cartesian(pebble->y, engine->adopted.star_gm);
                rp_place(particle, sim->particles, &state);
                const struct rp_state written = rp_about_star(engine, i);
                pebble->fingerprint = fingerprint(&written);
            }
        }
        if (!stays) {
            if (engine->free_particle_ap) engine->free_particle_ap(particle);
            active_removed += i < sim->N_active;
        } else if (kept++ < i) {
            members[kept - 1] = members[i];
            sim->particles[kept - 1] = *particle;
        }
    }
    if (sim->N_active != SIZE_MAX) sim->N_active -= active_removed;
    sim->N = engine->members.count = kept;
    rp_reindex_bodies(engine);
}

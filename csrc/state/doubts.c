#include "doubts.h"

#include "bodies.h"
#include "errors.h"
#include "names.h"

static bool has_stake(const struct rp_run *run, const struct rp_body *body) {
    return body->hits > 0 || rp_has_effects(run, body);
}

static struct rp_label label_of_body(const struct rp_run *run, const struct rp_body *body) {
    return rp_label(rp_name_of(run, body), "body", (size_t)body->serial);
}

static bool differ(double a, double b, double factor) { return a > factor * b || b > factor * a; }

/* Whether the particle now has another's name, or another's mass and position. */
static bool is_mixed_up(const struct rp_matching *m, const struct rp_candidate *was, const struct rp_candidate *is) {
    if (is->name == was->name && (is->mass == was->mass || rp_relative_gap(was->state.x, is->state.x) <= RP_NEAR))
        return false;
    for (const struct rp_candidate *other = m->before; other < m->before + m->n_before; other++) {
        if (other == was || other->partner == RP_NOBODY) continue;
        if (is->name && is->name != was->name && other->name == is->name) return true;
        if (other->mass == is->mass && rp_relative_gap(other->state.x, is->state.x) <= RP_SAME) return true;
    }
    return false;
}

static const char *reason_for_doubt(const struct rp_matching *m, const struct rp_candidate *was) {
    const struct rp_candidate *is = m->after + was->partner;
    const bool removed = was->neighbour == RP_NOBODY, same_name = was->name && was->name == is->name;
    const bool jumped = m->elapsed == 0 && rp_relative_gap(was->state.x, is->state.x) > RP_NEAR;
    if (is_mixed_up(m, was, is)) return "names and states were exchanged separately";
    if (same_name) return removed && differ(was->mass, is->mass, 2) ? "it has a very different mass" : NULL;
    if (removed && was->name && is->name) return "it has another name";
    if (was->name && jumped) return "it has lost its name and is somewhere else";
    if (removed && jumped) return "it is somewhere else";
    return jumped && differ(was->mass, is->mass, 1.1) ? "it has another mass and position" : NULL;
}

bool rp_doubt_body(struct rp_run *run, const struct rp_body *body, const struct rp_matching *matching,
                   size_t position) {
    const struct rp_candidate *was = matching->before + position;
    if (body->heir >= 0 || body->change.kind == RP_MERGED || !has_stake(run, body)) return false;
    if (was->partner == RP_NOBODY) {
        if (was->neighbour == RP_NOBODY) return false;
        rp_warn(run, "%s was overwritten by another particle in sim.particles. Its effects and its history have ended.",
                label_of_body(run, body).text);
        return true;
    }
    const char *reason = reason_for_doubt(matching, was);
    if (reason)
        rp_warn(run,
                "%s is taken to be body %lld, and keeps its effects and history, though %s. Give each body a "
                "name of its own.",
                rp_label_of(run, (size_t)body->index).text, (long long)body->serial, reason);
    return reason;
}

void rp_doubt_newcomers(struct rp_run *run) {
    const struct rp_body *gone = NULL, *newcomer = NULL;
    RP_EACH(struct rp_body, body, run->bodies) {
        if (body->change.kind == RP_LEFT && body->heir < 0 && rp_has_effects(run, body) && (!gone || !body->name))
            gone = body;
        if (body->change.kind == RP_ARRIVED && !rp_has_effects(run, body) && (!newcomer || !body->name))
            newcomer = body;
    }
    /* Two different names leave no doubt. */
    if (!gone || !newcomer ||
        (gone->name && newcomer->name &&
         rp_hash_of_name(rp_name_of(run, gone)) != rp_hash_of_name(rp_name_of(run, newcomer))))
        return;
    rp_warn(run,
            "%s was removed, and its effects have ended. %s is taken to be a new body, with none: a body "
            "comes back by a name of its own.",
            label_of_body(run, gone).text, rp_label_of(run, (size_t)newcomer->index).text);
}

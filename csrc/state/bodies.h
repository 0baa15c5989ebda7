/* Finding bodies and particles by their serial numbers and slots. */
#ifndef RP_BODIES_H
#define RP_BODIES_H

#include "physics/growth.h"
#include "run.h"

static inline struct rp_member *rp_members(const struct rp_run *run) { return run->members.data; }
static inline struct rp_body *rp_bodies(const struct rp_run *run) { return run->bodies.data; }

size_t rp_index_of_slot(const struct rp_run *run, int32_t slot);
struct rp_body *rp_body_with_serial(const struct rp_run *run, int64_t serial);

/* Call after particles have moved in the array. */
void rp_reindex_bodies(struct rp_run *run);

/* Gives a particle a body's record, unless it has one. */
RP_EXPORT bool rp_make_body(struct rp_run *run, size_t index);

/* The radius follows at constant density. */
static inline void rp_add_mass(struct rp_body *body, struct rp_particle *particle, double mass) {
    double sum[2] = {particle->m, body->unrounded_mass};
    if (particle->r > 0 && particle->m > 0) particle->r *= rp_swelling(mass / particle->m);
    rp_accumulate(sum, mass);
    body->mass = particle->m = sum[0] > 0 ? sum[0] : 0;
    body->unrounded_mass = sum[1];
}

/* Call before a body of this `mass` loses some of it. The envelope goes first, and then ice and rock alike. */
static inline void rp_shed(struct rp_body *body, double mass, double loss) {
    const double beyond = loss - body->envelope, core = mass - body->envelope;
    if (!(loss > 0)) return;
    if (beyond > 0) body->ice *= core > beyond ? 1 - beyond / core : 0;
    body->envelope = beyond > 0 ? 0 : -beyond;
}

/* Brings the radius into line with the body's ice and gas. */
void rp_reshape(const struct rp_run *run, struct rp_body *body);

static inline void rp_note_isolation(struct rp_body *body, double time) {
    if (!body->ever_isolated) body->isolation_time = time;
    body->ever_isolated = true;
}

bool rp_has_effects(const struct rp_run *run, const struct rp_body *body);

/* Call while each one's `mass` is still that before the merger. */
void rp_merge_bodies(struct rp_run *run, struct rp_body *survivor, struct rp_body *gone);

/* Has the effects' rates worked out afresh, as a body has come, gone, jumped or changed its mass. */
static inline void rp_note_bodies_changed(struct rp_run *run) { run->numbers.rates_are_fresh = false; }

#endif

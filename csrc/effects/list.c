#include "list.h"

#include "custom.h"
#include "damping.h"
#include "gas_accretion.h"
#include "gas_drag.h"
#include "migration.h"
#include "pebble_accretion.h"

const struct rp_effect *const rp_effects[] = {
    &damping_effect,
    &migration_effect,
    &pebble_accretion_effect,
    &gas_accretion_effect,
    &gas_drag_effect,
    &custom_effect,
    NULL,
};

static int count_doubts(const struct rp_effect *effect) {
    int n = 0;
    while (n < RP_MOST_DOUBTS && effect->doubts[n]) n++;
    return n;
}

int rp_first_doubt(int64_t kind) {
    int bit = 0;
    while (kind--) bit += count_doubts(rp_effects[kind]);
    return bit;
}

const char *rp_doubt_text(int bit) {
    const struct rp_effect *const *effect = rp_effects;
    while (bit >= count_doubts(*effect)) bit -= count_doubts(*effect++);
    return (*effect)->doubts[bit];
}

bool rp_is_custom(const struct rp_attached *attached) { return rp_effect_of(attached) == &custom_effect; }

bool rp_is_pebble_accretion(const struct rp_attached *attached) {
    return rp_effect_of(attached) == &pebble_accretion_effect;
}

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

_Static_assert((sizeof rp_effects / sizeof *rp_effects - 1) * RP_MOST_DOUBTS <= 64, "widen rp_planet's doubts");

bool rp_is_custom(const struct rp_attached *attached) { return rp_effect_of(attached) == &custom_effect; }

bool rp_is_pebble_accretion(const struct rp_attached *attached) {
    return rp_effect_of(attached) == &pebble_accretion_effect;
}

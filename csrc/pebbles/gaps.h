/* The gaps that pebbles feel: Duffell's profile round each body that was asked to open one. */
#ifndef RP_GAPS_H
#define RP_GAPS_H

#include "path.h"
#include "pebble.h"
#include "physics/mean_field.h"

/* The bodies at one time. */
struct rp_lineup {
    double time;
    const struct rp_node *nodes;
    const struct rp_ring *rings;
};

bool rp_any_opens_gap(const struct rp_node *nodes, size_t n);

/* The gaps from one lineup to another, which may be the same. They are kept in `memory`, an array of char.
 * Returns false if memory is short. */
bool rp_find_gaps(struct rp_gaps *gaps, struct rp_array *memory, const struct rp_disk *disk, size_t n_bodies,
                  const struct rp_lineup *early, const struct rp_lineup *late);

/* rp_gas_at, with the setting's gaps. */
struct rp_gas rp_gas_with_gaps(const struct rp_setting *setting, double radius, bool with_density);

#endif

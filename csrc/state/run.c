#include "run.h"

/* Each array, and what it holds. */
#define ARRAYS(X)                      \
    X(members, struct rp_member)       \
    X(departed, struct rp_member)      \
    X(names, char)                     \
    X(bodies, struct rp_body)          \
    X(events, struct rp_event)         \
    X(history, struct rp_history_row)  \
    X(sources, struct rp_source)       \
    X(species, struct rp_species)      \
    X(effects, struct rp_attached)     \
    X(supply_table, double)            \
    X(carried, struct rp_pebble)       \
    X(before_span, struct rp_pebble)   \
    X(hidden, char)                    \
    X(carried_before, char)            \
    X(present_nodes, struct rp_node)   \
    X(present_rings, struct rp_ring)   \
    X(present_gaps, char)              \
    X(tallies, struct rp_tally)        \
    X(gains, char)                     \
    X(scratch, char)                   \
    X(nodes, struct rp_node)           \
    X(planets, struct rp_planet)       \
    X(by_distance, struct rp_planet *) \
    X(inner_bodies, char)              \
    X(questions, struct rp_question)   \
    X(traps, char)

void rp_run_init(struct rp_run *run) {
#define INIT(name, type) .name = RP_ARRAY_OF(type),
    *run = (struct rp_run){ARRAYS(INIT)};
    rp_swarm_init(&run->swarm);
    rp_swarm_init(&run->adopted);
}

void rp_run_free(struct rp_run *run) {
#define FREE(name, type) rp_array_free(&run->name);
    ARRAYS(FREE)
    rp_swarm_free(&run->swarm);
    rp_swarm_free(&run->adopted);
}

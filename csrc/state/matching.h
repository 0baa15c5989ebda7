/* Pairs the particles as we last saw them with the particles as they are now. */
#ifndef RP_MATCHING_H
#define RP_MATCHING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "physics/orbit.h"

#define RP_NOBODY ((ptrdiff_t)-1)

/* One particle, before or after. `neighbour` and `partner` are positions in the other list. */
struct rp_candidate {
    struct rp_state state; /* about the star */
    double mass;
    uint64_t name;       /* a hash; 0 if it has none */
    ptrdiff_t neighbour; /* the one with the same place in sim->particles; nobody if removed or appended */
    ptrdiff_t partner;   /* the same particle */
    bool is_pebble;
    bool only_by_name; /* it left before the latest step, so its state says nothing */
    bool tentative;
};

struct rp_matching {
    struct rp_candidate *before, *after;
    size_t n_before, n_after;
    double elapsed; /* the length of the step between the two lists, or 0 */
};

/* Gives a partner to each that it can, in O(N log N). Returns false if memory is short. */
bool rp_match(struct rp_matching *matching);

/* How far apart two vectors are, over the first one's length. */
double rp_relative_gap(const double from[3], const double to[3]);

/* Rounding, from a change of frame or a passage through orbital elements. */
#define RP_SAME 1e-9
/* Elements about another centre, or numbers that went through a text file. */
#define RP_NEAR 1e-2

#endif

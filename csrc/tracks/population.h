/* Many independent systems. Python works on several populations at once, each in a thread. */
#ifndef RP_POPULATION_H
#define RP_POPULATION_H

#include "effects/question.h"
#include "equations.h"
#include "physics/coagulation.h"

struct rp_system_inputs {
    double star_mass, star_radius, end;
};

/* Python owns the arrays. Each has an item for each system, but as noted. */
struct rp_population {
    int64_t n_systems, n_embryos, n_effects, n_times;
    int64_t first_id; /* that Custom effects see */
    const struct rp_disk *disks;
    struct rp_supply *supplies;
    const double *supply_table;         /* one for all */
    const struct rp_coagulation *dusts; /* or NULL; from these each system makes a supply_table of its own */
    const struct rp_system_inputs *systems;
    const struct rp_attached *effects; /* [system][embryo][effect] */
    struct rp_outcome *outcomes;       /* [system][embryo] */
    const double *times;
    struct rp_snapshot *snapshots; /* [system][embryo][time] */
    struct rp_question *questions; /* room for all the custom effects */
    struct rp_units units;
    double G;

    int64_t n_questions, evaluations;
    void *work; /* NULL to begin with */
};

enum { RP_POPULATION_DONE, RP_POPULATION_UNFINISHED, RP_POPULATION_NO_MEMORY };

/* Works for a slice of time, or until there are questions, which must be answered before the next call. */
RP_EXPORT int rp_grow_population(struct rp_population *population);

RP_EXPORT void rp_free_population(struct rp_population *population);

#endif

#include "population.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "solver.h"

/* So that Ctrl-C is seen. */
#define SLICE_SECONDS 0.05
#define EVALUATIONS_BETWEEN_CLOCKS 256

struct work {
    struct rp_solver *solvers;
    struct rp_grower *growers;
    struct rp_planet **by_distance;
    struct rp_array traps;
    int64_t n_begun, n_finished;
    bool side_by_side;                   /* as Custom effects need; else one system runs after another */
    struct rp_coagulation_table *tables; /* one for each system that is running */
    double dust_mass;                    /* of the last table made */
};

static bool prepare(struct rp_population *population) {
    struct work *work = population->work = calloc(1, sizeof *work);
    if (!work) return false;
    work->solvers = calloc((size_t)population->n_systems, sizeof *work->solvers);
    work->growers = calloc((size_t)(population->n_systems * population->n_embryos), sizeof *work->growers);
    work->by_distance = calloc((size_t)population->n_embryos, sizeof *work->by_distance);
    work->traps = RP_ARRAY_OF(char);
    for (int64_t i = 0; i < population->n_effects; i++) work->side_by_side |= rp_is_custom(population->effects + i);
    if (population->dusts) {
        work->tables = malloc((work->side_by_side ? (size_t)population->n_systems : 1) * sizeof *work->tables);
        if (!work->tables) return false;
    }
    return work->solvers && work->growers && work->by_distance;
}

void rp_free_population(struct rp_population *population) {
    struct work *work = population->work;
    if (!work) return;
    rp_array_free(&work->traps);
    free(work->tables);
    free(work->solvers);
    free(work->growers);
    free(work->by_distance);
    free(work);
    population->work = NULL;
}

/* Systems begin in order, and neighbours often differ only in their embryos. */
static const double *supply_table_of(struct rp_population *population, int64_t s) {
    if (!population->dusts) return population->supply_table;
    struct work *work = population->work;
    struct rp_coagulation_table *table = work->tables + (work->side_by_side ? s : 0);
    const struct rp_disk *disk = population->disks + s;
    const struct rp_coagulation *dust = population->dusts + s;
    if (work->side_by_side || s == 0 || memcmp(disk, disk - 1, sizeof *disk) || memcmp(dust, dust - 1, sizeof *dust))
        work->dust_mass = rp_coagulate(dust, disk, table);
    population->supplies[s].reservoir = fmin(population->supplies[s].reservoir, work->dust_mass);
    return (const double *)table;
}

static struct rp_solver *solver_of(struct rp_population *population, int64_t s) {
    struct work *work = population->work;
    struct rp_solver *solver = work->solvers + s;
    if (s < work->n_begun) return solver;
    work->n_begun++;
    const int64_t first = s * population->n_embryos;
    for (int64_t i = first; i < first + population->n_embryos; i++) {
        work->growers[i].outcome = population->outcomes + i;
        work->growers[i].planet = (struct rp_planet){.id = i,
                                                     .effects = population->effects + i * population->n_effects,
                                                     .n_effects = (size_t)population->n_effects};
    }
    const struct rp_model model = {.disk = population->disks + s,
                                   .supply = population->supplies + s,
                                   .supply_table = supply_table_of(population, s),
                                   .traps = &work->traps,
                                   .units = population->units,
                                   .G = population->G};
    solver->system = (struct rp_disk_system){.model = model,
                                             .star_mass = population->systems[s].star_mass,
                                             .star_radius = population->systems[s].star_radius,
                                             .growers = work->growers + first,
                                             .by_distance = work->by_distance,
                                             .n = (size_t)population->n_embryos};
    solver->end = population->systems[s].end;
    solver->times = population->times;
    solver->n_times = (size_t)population->n_times;
    solver->snapshots = population->snapshots + first * population->n_times;
    rp_solver_begin(solver);
    return solver;
}

static void go_on(struct rp_population *population, struct rp_solver *solver) {
    rp_find_slopes(&solver->system);
    rp_solver_continue(solver);
    population->evaluations++;
}

static int run_one_after_another(struct rp_population *population) {
    struct work *work = population->work;
    const double deadline = rp_now() + SLICE_SECONDS;
    for (; work->n_finished < population->n_systems; work->n_finished++)
        for (struct rp_solver *solver = solver_of(population, work->n_finished); rp_solver_is_asking(solver);) {
            rp_find_planets(&solver->system, solver->point_time);
            go_on(population, solver);
            if (population->evaluations % EVALUATIONS_BETWEEN_CLOCKS == 0 && rp_now() > deadline)
                return RP_POPULATION_UNFINISHED;
        }
    return RP_POPULATION_DONE;
}

/* Takes every system on by one point. */
static int run_side_by_side(struct rp_population *population) {
    struct work *work = population->work;
    for (const struct rp_question *q = population->questions; q < population->questions + population->n_questions; q++)
        rp_add_answer(q, &work->growers[q->row].planet.rates);
    population->n_questions = 0;
    bool asking = false;
    for (int64_t s = 0; s < population->n_systems; s++) {
        const bool answered = s < work->n_begun;
        struct rp_solver *solver = solver_of(population, s);
        if (answered && rp_solver_is_asking(solver)) go_on(population, solver);
        if (!rp_solver_is_asking(solver)) continue;
        asking = true;
        rp_find_planets(&solver->system, solver->point_time);
        RP_EACH_GROWING(grower, &solver->system) {
            const struct rp_planet *planet = &grower->planet;
            for (size_t i = 0; i < planet->n_effects; i++)
                if (rp_is_custom(planet->effects + i))
                    population->questions[population->n_questions++] = rp_question_about(
                        planet, planet->effects + i, solver->point_time, population->first_id + planet->id, planet->id);
        }
    }
    return asking ? RP_POPULATION_UNFINISHED : RP_POPULATION_DONE;
}

int rp_grow_population(struct rp_population *population) {
    if (!population->work && !prepare(population)) return RP_POPULATION_NO_MEMORY;
    const struct work *work = population->work;
    return work->side_by_side ? run_side_by_side(population) : run_one_after_another(population);
}

/* What a Custom effect's function is asked about one body, and what it answers. */
#ifndef RP_QUESTION_H
#define RP_QUESTION_H

#include "effect.h"

/* Python shows this to the function as it is. */
struct rp_body_row {
    int64_t id;
    double mass, a, e, inc, radius, ice, gas, star_mass;
};

struct rp_question {
    struct rp_body_row body;
    struct rp_gas gas;
    double time, function;
    int64_t row; /* for whoever asks */
    double mass_rate, momentum_rate, e_rate, inc_rate;
};

static inline struct rp_question rp_question_about(const struct rp_planet *planet, const struct rp_attached *custom,
                                                   double time, int64_t id, int64_t row) {
    const struct rp_orbit *orbit = &planet->orbit;
    return (struct rp_question){.body = {id, planet->mass, orbit->a, orbit->e, orbit->inc, planet->radius, planet->ice,
                                         planet->envelope, planet->star_mass},
                                .gas = planet->gas,
                                .time = time,
                                .function = custom->values[0],
                                .row = row};
}

static inline void rp_add_answer(const struct rp_question *question, struct rp_rates *rates) {
    rates->solids += question->mass_rate;
    rates->damping.momentum += question->momentum_rate;
    rates->damping.e += question->e_rate;
    rates->damping.inc += question->inc_rate;
}

#endif

#include "stepping.h"

#include "base/runge_kutta.h"

#define GAMMA 4.3586652150845900e-01
/* An eccentricity or inclination well below this hardly matters to any rate. */
#define SMALL 1e-5

static const double implicit_point[4][STAGES] = {
    {0}, {8.7173304301691801e-01}, {8.4457060015369423e-01, -1.1299064236484185e-01}, {0, 0, 1}};
static const double implicit_time[4] = {0, 8.7173304301691801e-01, 8.4457060015369423e-01 - 1.1299064236484185e-01, 1};
static const double implicit_coupling[4][4] = {
    {0},
    {-8.7173304301691801e-01},
    {-9.0338057013044082e-01, 5.4180672388095326e-02},
    {2.4212380706095346e-01, -1.2232505839045147e+00, 5.4526025533510214e-01}};
static const double implicit_result[STAGES] = {2.4212380706095346e-01, -1.2232505839045147e+00, 1.5452602553351020e+00,
                                               GAMMA};
static const double implicit_error[STAGES] = {2.4212380706095346e-01 - 3.7810903145369372e-01,
                                              -1.2232505839045147e+00 + 9.6042292212423178e-02,
                                              1.5452602553351020e+00 - 0.5, GAMMA - 2.1793326075422950e-01};

/* The difference from Euler's step is of second order. Where it is 100 tolerances, Heun's own error is about one. */
static const double sliver_point[STAGES] = {1}, sliver_result[STAGES] = {0.5, 0.5};
static const double sliver_error[STAGES] = {-0.005, 0.005};

_Static_assert(STAGES <= RP_MOST_STAGES, "a grower has too few stages");

static int stages_of(const struct rp_trial *trial) { return trial->implicit ? 4 : trial->sliver ? 2 : STAGES; }

bool rp_trial_is_complete(const struct rp_trial *trial) { return trial->stage + 1 == stages_of(trial); }

static double weighted(const struct rp_grower *grower, const double *weights, int n, int variable) {
    double sum = 0;
    for (int s = 0; s < n; s++) sum += weights[s] * grower->stages[s][variable];
    return sum;
}

static void solve_for_a(struct rp_grower *grower, int stage, double length) {
    const double *coupling = implicit_coupling[stage], *jacobian = grower->jacobian;
    double *now = grower->stages[stage], time = GAMMA;
    for (int s = 0; s < stage; s++) time += coupling[s];
    const double mass = weighted(grower, coupling, stage, RP_MASS) + GAMMA * now[RP_MASS];
    const double known =
        jacobian[0] * weighted(grower, coupling, stage, RP_LOG_A) + jacobian[1] * mass + jacobian[2] * time;
    now[RP_LOG_A] = (now[RP_LOG_A] + length * known) / (1 - length * GAMMA * jacobian[0]);
}

double rp_take_stage(struct rp_disk_system *system, struct rp_trial *trial, bool from_start) {
    const int stage = trial->stage = from_start ? 0 : trial->stage + 1, next = stage + 1;
    const bool complete = rp_trial_is_complete(trial);
    const double *weights = trial->implicit ? (complete ? implicit_result : implicit_point[next])
                            : trial->sliver ? (complete ? sliver_result : sliver_point)
                                            : (complete ? result_weight : stage_weight[next]);
    for (struct rp_grower *grower = system->growers; grower < system->growers + system->n; grower++) {
        memcpy(grower->stages[stage], from_start ? grower->start_slope : grower->slope, sizeof grower->slope);
        if (trial->implicit) solve_for_a(grower, stage, trial->length);
        double sum[RP_VARIABLES] = {0};
        for (int s = 0; s < next; s++)
            for (int v = 0; v < RP_VARIABLES; v++) sum[v] += weights[s] * grower->stages[s][v];
        for (int v = 0; v < RP_VARIABLES; v++) grower->point[v] = grower->y[v] + trial->length * sum[v];
    }
    return complete ? 1 : trial->implicit ? implicit_time[next] : trial->sliver ? 1 : stage_time[next];
}

static double larger(double a, double b) { return a > b || a != a ? a : b; }

/* What an error in the logarithm of e or inc counts for. */
static double weight_of_decay(double first, double before, double after) {
    const double logarithm = larger(before, after);
    if (first == 0 || logarithm < -50) return 0;
    const double value = first * exp(fmin(logarithm, 50));
    return value / (value + SMALL);
}

double rp_trial_error(const struct rp_disk_system *system, const struct rp_trial *trial, double tolerance,
                      double tolerance_of_a, struct rp_grower **worst) {
    const double *weights = trial->implicit ? implicit_error : trial->sliver ? sliver_error : error_weight;
    const double reservoir = system->model.supply->reservoir;
    double largest = -1, supplied = 0;
    if (reservoir > 0) supplied = fabs(weighted(system->growers, weights, stages_of(trial), RP_SUPPLIED)) / reservoir;
    RP_EACH_GROWING(grower, system) {
        const double *y = grower->y, *next = grower->point;
        const double mass = larger(y[RP_MASS], next[RP_MASS]), per_mass = mass > 0 ? 1 / mass : 0;
        const double scale[RP_VARIABLES] = {per_mass,
                                            per_mass,
                                            per_mass,
                                            0,
                                            tolerance / tolerance_of_a,
                                            weight_of_decay(grower->first.e, y[RP_LOG_E], next[RP_LOG_E]),
                                            weight_of_decay(grower->first.inc, y[RP_LOG_INC], next[RP_LOG_INC])};
        double error = next[RP_MASS] < 0 ? INFINITY : supplied;
        for (int v = 0; v < RP_VARIABLES; v++)
            error = larger(error, scale[v] * fabs(weighted(grower, weights, stages_of(trial), v)));
        if (!(error <= largest) && largest == largest) largest = error, *worst = grower;
    }
    return largest * trial->length / tolerance;
}

double rp_trial_factor(const struct rp_trial *trial, double error) {
    if (!(error < 1e6)) return 0.1;
    return fmin(5, 0.85 * pow(error + 1e-9, trial->implicit ? -1. / 3 : -0.2));
}

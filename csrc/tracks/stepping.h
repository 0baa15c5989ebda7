/* One step of a system's equations, as a series of points at which they must be worked out.
 *
 * Cash & Karp's pair serves until a planet sits in a trap, where its orbit relaxes far faster than anything else
 * changes. There the step is linearly implicit in ln a: ROS34PW2 of Rang & Angermann (2005), which keeps its order
 * with any approximation to the Jacobian. The slivers that close in on an event take Heun's two stages. */
#ifndef RP_STEPPING_H
#define RP_STEPPING_H

#include "equations.h"

struct rp_trial {
    double length;
    bool implicit, sliver; /* the first overrules the second */
    int stage;             /* the last that has been worked out */
};

/* Takes the growers' `slope` as the next stage's. Sets their next point, and returns its place along the step as a
 * fraction. After the last stage, that point is the step's result. */
double rp_take_stage(struct rp_disk_system *system, struct rp_trial *trial, bool from_start);

bool rp_trial_is_complete(const struct rp_trial *trial);

/* The step's error in tolerances, which may be NaN, and the grower that has the largest. */
double rp_trial_error(const struct rp_disk_system *system, const struct rp_trial *trial, double tolerance,
                      double tolerance_of_a, struct rp_grower **worst);

/* The factor on the next step's length. */
double rp_trial_factor(const struct rp_trial *trial, double error);

#endif

#include "equations.h"

#include "averaged_drag.h"
#include "base/vector_math.h"

#define UNBOUND 0.999
/* A trial point may overshoot. Its step is then rejected, but its rates must be finite. */
#define LEAST_MASS 1e-30
/* Below this logarithm, exp would underflow, slowly. */
#define NOTHING_LEFT (-200)

static double decayed(double first, double logarithm) {
    return first > 0 && logarithm > NOTHING_LEFT ? first * exp(logarithm < -NOTHING_LEFT ? logarithm : -NOTHING_LEFT)
                                                 : 0;
}

static double radius_at(const struct rp_disk_system *system, const struct rp_snapshot *first, double mass, double ice,
                        double envelope) {
    if (!(first->radius > 0 && first->mass > 0)) return first->radius;
    return first->radius * vcbrt(mass / first->mass) * rp_puffiness_in(&system->model.units, mass, ice, envelope);
}

struct rp_snapshot rp_snapshot_of(const struct rp_disk_system *system, const struct rp_grower *grower, double time) {
    const double *y = grower->y, envelope = fmax(y[RP_ENVELOPE], 0);
    const struct rp_snapshot *first = &grower->first;
    return (struct rp_snapshot){time,
                                y[RP_MASS],
                                decayed(first->a, y[RP_LOG_A]),
                                decayed(first->e, y[RP_LOG_E]),
                                decayed(first->inc, y[RP_LOG_INC]),
                                radius_at(system, first, y[RP_MASS], y[RP_ICE], envelope),
                                y[RP_ICE],
                                envelope};
}

static void place(const struct rp_disk_system *system, struct rp_grower *grower) {
    struct rp_planet *planet = &grower->planet;
    const struct rp_snapshot *first = &grower->first;
    const double *y = grower->point, least = LEAST_MASS * first->mass;
    planet->mass = y[RP_MASS] > least ? y[RP_MASS] : least;
    planet->ice = y[RP_ICE];
    planet->envelope = y[RP_ENVELOPE] > 0 ? y[RP_ENVELOPE] : 0;
    const double e = decayed(first->e, y[RP_LOG_E]), inc = decayed(first->inc, y[RP_LOG_INC]);
    const double a = decayed(first->a, y[RP_LOG_A]), closest = system->star_radius / 2;
    planet->orbit = (struct rp_orbit){a > closest ? a : closest, e < UNBOUND ? e : UNBOUND, inc < M_PI ? inc : M_PI};
    planet->isolated = grower->regime & RP_ISOLATED;
    planet->ever_isolated = grower->outcome->isolation_time < INFINITY;
    if (!planet->isolated || system->needs_radii)
        planet->radius = radius_at(system, first, planet->mass, planet->ice, planet->envelope);
}

void rp_find_planets(struct rp_disk_system *system, double time) {
    size_t n = 0;
    RP_EACH_GROWING(grower, system) {
        place(system, grower);
        system->by_distance[n++] = &grower->planet;
    }
    system->model.time = time;
    system->model.supplied = system->growers->point[RP_SUPPLIED];
    system->flow = rp_find_rates(&system->model, system->star_mass, system->by_distance, n);
    const bool dry = system->model.supplied >= system->model.supply->reservoir;
    RP_EACH_GROWING(grower, system) {
        const struct rp_orbit *orbit = &grower->planet.orbit;
        grower->planet.regime |= (orbit->a * (1 - orbit->e) < system->star_radius ? RP_HITS_STAR : 0) |
                                 (orbit->e >= UNBOUND ? RP_ESCAPES : 0) | (dry ? RP_RAN_DRY : 0);
    }
}

void rp_find_slopes(struct rp_disk_system *system) {
    RP_EACH_GROWING(grower, system) {
        const struct rp_planet *planet = &grower->planet;
        const struct rp_rates *rates = &planet->rates;
        const double pebbles = rates->pebbles * system->flow.flux;
        /* The envelope is lost first. */
        const double loss = rates->solids < 0 ? -rates->solids : 0;
        const double gas_loss = planet->envelope > 0 || loss < rates->gas ? loss : rates->gas;
        struct rp_orbit change = rp_averaged_damping(&planet->orbit, &rates->damping);
        if (system->needs_radii && rp_feels_drag(planet)) {
            const struct rp_orbit drag = rp_averaged_drag(&system->model, planet);
            change = (struct rp_orbit){change.a + drag.a, change.e + drag.e, change.inc + drag.inc};
        }
        double *slope = grower->slope;
        slope[RP_MASS] = pebbles + rates->solids + rates->gas;
        slope[RP_ICE] = planet->ice_fraction * pebbles;
        if (loss > gas_loss) slope[RP_ICE] -= (loss - gas_loss) * planet->ice / planet->mass;
        slope[RP_ENVELOPE] = rates->gas - gas_loss;
        slope[RP_LOG_A] = change.a;
        slope[RP_LOG_E] = change.e;
        slope[RP_LOG_INC] = change.inc;
    }
    /* Only a reservoir needs the total, whose integral can be harder than all the rest. */
    system->growers->slope[RP_SUPPLIED] = system->model.supply->reservoir < INFINITY ? system->flow.flux : 0;
}

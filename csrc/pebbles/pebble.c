#include "pebble.h"

#include "gaps.h"
#include "physics/drift.h"
#include "physics/mean_field.h"
#include "physics/turbulence.h"
#include "rebound_pebbles.h"

#define MOST_ITERATIONS 200

static struct place place_of(const double y[6], double star_gm) {
    return place_at(star_gm, y[RP_R], y[RP_Z], y[RP_Z] == 0);
}

struct rp_flow rp_flow_at(const struct rp_setting *setting, const struct rp_pebble *pebble, const double y[6]) {
    const struct rp_grain *grain = &pebble->grain;
    const struct place at = place_of(y, setting->gm);
    const bool sized = grain->stokes == 0;
    const struct rp_gas gas = rp_gas_with_gaps(setting, at.radius, sized);
    double lag = lag_of(gas.eta, setting->spin), radial = gas.velocity;
    if (setting->disk->alpha_radial > 0)
        add_radial_turbulence(&at, gas.aspect, sqrt(setting->disk->alpha_radial), rp_mixing_slope(&gas),
                              pebble->planar_gusts, &lag, &radial);
    const struct cylindrical wind =
        gas_velocity(&at, lag, radial, gas.aspect, gas.alpha, sqrt(gas.alpha), pebble->gust);
    const double slip[3] = {y[RP_V_R] - wind.r, y[RP_V_PHI] - wind.phi, y[RP_V_Z] - wind.z};
    const double speed = sized ? sqrt(rp_dot(slip, slip)) : 0;
    return (struct rp_flow){gas,
                            rp_drag_on(grain, setting->disk, &gas, at.radius, at.z, at.omega, speed),
                            at.omega,
                            {wind.r, wind.phi, wind.z}};
}

struct rp_state rp_to_cartesian(const double y[6], double star_gm) {
    const double c = cos(y[RP_PHI]), s = sin(y[RP_PHI]);
    const double v_phi = y[RP_V_PHI] + place_of(y, star_gm).omega * y[RP_R];
    return (struct rp_state){{y[RP_R] * c, y[RP_R] * s, y[RP_Z]},
                             {y[RP_V_R] * c - v_phi * s, y[RP_V_R] * s + v_phi * c, y[RP_V_Z]}};
}

/* All but the azimuth, which drag does not need. */
static void meridional_components(const struct rp_state *state, double star_gm, double y[6]) {
    const double *x = state->x, *v = state->v;
    y[RP_R] = sqrt(x[0] * x[0] + x[1] * x[1]);
    y[RP_Z] = x[2];
    const struct place at = place_of(y, star_gm);
    y[RP_V_R] = (x[0] * v[0] + x[1] * v[1]) * at.inverse_radius;
    y[RP_V_PHI] = (x[0] * v[1] - x[1] * v[0]) * at.inverse_radius - at.omega * at.radius;
    y[RP_V_Z] = v[2];
}

void rp_from_cartesian(const struct rp_state *state, double star_gm, double y[6]) {
    meridional_components(state, star_gm, y);
    y[RP_PHI] = atan2(state->x[1], state->x[0]);
}

void rp_radial_motion(const struct rp_state *state, double motion[2]) {
    motion[0] = sqrt(state->x[0] * state->x[0] + state->x[1] * state->x[1]);
    motion[1] = (state->x[0] * state->v[0] + state->x[1] * state->v[1]) / motion[0];
}

double rp_drag_acceleration(const struct rp_setting *setting, const struct rp_pebble *pebble,
                            const struct rp_state *state, double acceleration[3]) {
    double y[6];
    meridional_components(state, setting->gm, y);
    const struct rp_flow flow = rp_flow_at(setting, pebble, y);
    const double rate = flow.omega / flow.drag.stokes;
    const double radial = rate * (flow.velocity[0] - y[RP_V_R]) / y[RP_R];
    const double azimuthal = rate * (flow.velocity[1] - y[RP_V_PHI]) / y[RP_R];
    acceleration[0] = radial * state->x[0] - azimuthal * state->x[1];
    acceleration[1] = radial * state->x[1] + azimuthal * state->x[0];
    acceleration[2] = rate * (flow.velocity[2] - y[RP_V_Z]);
    return 1 / rate;
}

void rp_set_steady_drift(const struct rp_setting *setting, const struct rp_pebble *pebble, double y[6]) {
    const struct place at = place_of(y, setting->gm);
    y[RP_V_R] = y[RP_V_PHI] = y[RP_V_Z] = 0;
    const struct cylindrical mean_pull = {-setting->spin * (2 + setting->spin) * square(at.omega) * at.radius, 0, 0};
    double stokes = 0;
    /* Where drag is not linear, the speed and the Stokes number depend on each other. */
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const struct rp_flow flow = rp_flow_at(setting, pebble, y);
        if (fabs(flow.drag.stokes - stokes) <= 1e-12 * stokes) break;
        stokes = i == 0 ? flow.drag.stokes : sqrt(stokes * flow.drag.stokes);
        const double coupling = 1 / (1 + stokes * stokes);
        const struct cylindrical gas = {flow.velocity[0], flow.velocity[1], flow.velocity[2]};
        const struct cylindrical drift = terminal_velocity(&at, gas, mean_pull, stokes, coupling);
        y[RP_V_R] = drift.r;
        y[RP_V_PHI] = drift.phi;
        /* A loosely coupled pebble has no settling speed: it starts at the top of its swing. */
        y[RP_V_Z] = drift.z * coupling;
    }
}

struct rp_pebble rp_new_pebble(int64_t id, uint64_t seed, int method, const struct rp_disk *disk) {
    struct rp_pebble pebble = {
        .id = id, .random = rp_random_stream(seed, id), .host = -1, .body = -1, .method = (int16_t)method};
    pebble.gust = rp_normal(&pebble.random);
    if (disk->alpha_radial > 0)
        for (int k = 0; k < 2; k++) pebble.planar_gusts[k] = rp_normal(&pebble.random);
    return pebble;
}

void rp_launch(struct rp_pebble *pebble, const struct rp_setting *setting, bool in_layer) {
    double *y = pebble->y;
    rp_set_steady_drift(setting, pebble, y);
    if (in_layer && setting->disk->alpha > 0) {
        const struct rp_flow flow = rp_flow_at(setting, pebble, y);
        const double layer = rp_pebble_scale_height(flow.drag.stokes, flow.gas.alpha, flow.gas.aspect);
        y[RP_Z] = layer * y[RP_R] * rp_normal(&pebble->random);
        rp_set_steady_drift(setting, pebble, y);
        /* The layer's vertical speeds, which loosely coupled pebbles would take long to gain. */
        const double loose = flow.drag.stokes / (1 + flow.drag.stokes);
        y[RP_V_Z] += loose * layer * flow.omega * y[RP_R] * rp_normal(&pebble->random);
    }
    pebble->coupled = pebble->method == RP_HYBRID;
}

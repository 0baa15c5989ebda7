#include "disk.h"

#include <math.h>

/* An accreting disk's slopes are means over this much of ln r to either side, about a scale height.
 * That matters only where one kind of heating takes over, and the torque would otherwise jump. */
#define SLOPE_REACH 0.05

size_t rp_find_interval(const double *grid, size_t stride, size_t n, double x) {
    size_t first = 0;
    for (size_t count = n - 1; count > 1;) {
        const size_t half = count / 2;
        first += grid[(first + half) * stride] <= x ? half : 0;
        count -= half;
    }
    return first;
}

static double fraction_between(const double *ends, double x) {
    const double fraction = (x - ends[0]) / (ends[1] - ends[0]);
    return fraction > 0 ? (fraction < 1 ? fraction : 1) : 0;
}

static double clamp(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

/* Where a radius and a time fall in a table. */
struct cell {
    size_t row, next_snapshot; /* the knot at the cell's inner edge, and how far on it is at the next time, or 0 */
    double width, u, later;    /* u and later are the fractions of the way in radius and in time */
};

static struct cell find_cell(const struct rp_disk *disk, double x, double time) {
    const size_t n = (size_t)disk->n_radii, i = rp_find_interval(disk->log_radii, 1, n, x);
    struct cell cell = {i, 0, disk->log_radii[i + 1] - disk->log_radii[i], fraction_between(disk->log_radii + i, x), 0};
    if (disk->n_times > 1) {
        const size_t k = rp_find_interval(disk->times, 1, (size_t)disk->n_times, time);
        cell.row += k * n;
        cell.next_snapshot = n;
        cell.later = fraction_between(disk->times + k, time);
    }
    return cell;
}

struct curve {
    double value, slope;
};

/* The cubic between two knots that are `stride` apart. */
static inline struct curve cubic(const double *left, size_t stride, const struct cell *cell) {
    const double rise = left[stride] - left[0], u = cell->u;
    const double c1 = left[1] * cell->width, c3 = c1 + left[stride + 1] * cell->width - 2 * rise, c2 = rise - c1 - c3;
    return (struct curve){left[0] + u * (c1 + u * (c2 + u * c3)), (c1 + u * (2 * c2 + 3 * u * c3)) / cell->width};
}

/* A profile at a cell, where the later snapshot has the weight `later`. */
static inline struct curve interpolate(const double *knots, size_t stride, const struct cell *cell, double later) {
    const struct curve early = cubic(knots + cell->row * stride, stride, cell);
    if (!cell->next_snapshot) return early;
    const struct curve late = cubic(knots + (cell->row + cell->next_snapshot) * stride, stride, cell);
    return (struct curve){(1 - later) * early.value + later * late.value,
                          (1 - later) * early.slope + later * late.slope};
}

static bool touches_floor(const struct rp_disk *disk, const struct cell *cell) {
    if (!disk->at_floor || cell->later == 0 || cell->later == 1) return false;
    const uint8_t *early = disk->at_floor + cell->row, *late = early + cell->next_snapshot;
    return early[0] || early[1] || late[0] || late[1];
}

/* Beside a floor the pressure itself is linear in time, not its logarithm: the floor's arbitrary value
 * would otherwise empty the cell at once. `share` gets the part of the gas that the later snapshot gives. */
static struct curve pressure_at_floor(const struct rp_disk *disk, const struct cell *cell, double *share) {
    const struct curve early = interpolate(disk->knots, 2 * RP_PROFILES, cell, 0);
    const struct curve late = interpolate(disk->knots, 2 * RP_PROFILES, cell, 1);
    const double top = fmax(early.value, late.value), from_late = cell->later * exp(late.value - top);
    const double sum = (1 - cell->later) * exp(early.value - top) + from_late;
    *share = from_late / sum;
    return (struct curve){top + log(sum), (1 - *share) * early.slope + *share * late.slope};
}

static void set_eta(struct rp_gas *gas, double eta) {
    gas->eta = eta;
    gas->pressure_slope = gas->aspect > 0 ? -2 * eta / gas->aspect / gas->aspect : 0;
}

static double eta_from_pressure(const struct rp_gas *gas) {
    return -0.5 * gas->aspect * gas->aspect * gas->pressure_slope;
}

/* For disks that prescribe no accretion rate of their own. */
static double implied_accretion_rate(const struct rp_disk *disk, const struct rp_gas *gas, double radius) {
    if (disk->accretion_alpha == 0 && disk->flows) return -2 * M_PI * radius * gas->surface_density * gas->velocity;
    const double alpha = disk->accretion_alpha > 0 ? disk->accretion_alpha : gas->alpha;
    return 3 * M_PI * alpha * gas->aspect * gas->aspect * sqrt(disk->star_gm * radius) * gas->surface_density;
}

static void tabulated(const struct rp_disk *disk, double radius, double time, bool with_density, struct rp_gas *gas) {
    const double x = log(radius);
    const struct cell cell = find_cell(disk, x, time);
    double share = cell.later;
    const struct curve pressure = touches_floor(disk, &cell) ? pressure_at_floor(disk, &cell, &share)
                                                             : interpolate(disk->knots, 2 * RP_PROFILES, &cell, share);
    const struct curve aspect = interpolate(disk->knots + 2 * RP_LOG_ASPECT, 2 * RP_PROFILES, &cell, cell.later);
    gas->aspect = disk->aspect_scale * exp(aspect.value);
    gas->velocity = interpolate(disk->knots + 2 * RP_GAS_VELOCITY, 2 * RP_PROFILES, &cell, share).value;
    gas->surface_density_slope = aspect.slope - pressure.slope - 2;
    gas->pressure_slope = pressure.slope;
    gas->temperature_slope = 1 - 2 * aspect.slope;
    gas->resolution = cell.width;
    gas->eta = clamp(eta_from_pressure(gas), -RP_LARGEST_ETA, RP_LARGEST_ETA);
    if (disk->eta_knots) set_eta(gas, interpolate(disk->eta_knots, 2, &cell, share).value);
    if (disk->alpha_knots)
        gas->alpha = clamp(interpolate(disk->alpha_knots, 2, &cell, cell.later).value, 0, gas->alpha);
    if (!with_density) return;

    const double log_density = pressure.value - aspect.value + 2 * x;
    if (log_density > disk->log_empty)
        gas->surface_density = disk->density_scale * exp(log_density - disk->fade_rate * time);
    gas->accretion_rate = implied_accretion_rate(disk, gas, radius);
    if (disk->log_temperature_knots) {
        const struct curve temperature = interpolate(disk->log_temperature_knots, 2, &cell, cell.later);
        gas->temperature = exp(temperature.value);
        gas->temperature_slope = -temperature.slope;
    }
}

static void set_slopes(struct rp_gas *gas, double surface_density_slope, double flaring) {
    gas->surface_density_slope = surface_density_slope;
    gas->pressure_slope = flaring - surface_density_slope - 2;
    gas->temperature_slope = 1 - 2 * flaring;
    gas->eta = eta_from_pressure(gas);
}

static double flared_aspect(const struct rp_disk *disk, double x) {
    return disk->flaring != 0 ? disk->aspect_ratio * exp(disk->flaring * x) : disk->aspect_ratio;
}

static void power_law(const struct rp_disk *disk, double radius, double time, bool with_density, struct rp_gas *gas) {
    const double x = with_density || disk->flaring != 0 ? log(radius / disk->reference_radius) : 0;
    gas->aspect = flared_aspect(disk, x);
    gas->velocity = disk->gas_velocity;
    set_slopes(gas, disk->surface_density_slope, disk->flaring);
    if (!with_density) return;
    gas->surface_density = disk->surface_density * exp(-disk->surface_density_slope * x - disk->fade_rate * time);
    gas->accretion_rate = implied_accretion_rate(disk, gas, radius);
}

/* Lynden-Bell & Pringle (1974), for a viscosity that rises as r^n. */
static void self_similar(const struct rp_disk *disk, double radius, double time, bool with_density,
                         struct rp_gas *gas) {
    const double n = disk->surface_density_slope, m = 2 - n, y = radius / disk->reference_radius, x = log(y);
    const double age = disk->viscous_time + (time > 0 ? time : 0);
    const double taper = (n == 1 ? y : exp(clamp(m * x, -500, 500))) * (disk->viscous_time / age);
    gas->aspect = flared_aspect(disk, x);
    gas->velocity = radius / (m * age) * (1 - 1 / (2 * m * taper));
    set_slopes(gas, n + m * taper, disk->flaring);
    gas->eta = clamp(gas->eta, -RP_LARGEST_ETA, RP_LARGEST_ETA);
    if (!with_density) return;
    const double left = exp(-taper - 0.5 / m * log(age / disk->viscous_time) - disk->fade_rate * time);
    gas->surface_density = disk->mass * m * taper * left / (2 * M_PI * radius * radius);
    gas->accretion_rate = -2 * M_PI * radius * gas->surface_density * gas->velocity;
}

/* The viscously heated midplane of Ida et al. (2016) and of Liu et al. (2019): its temperature at 1 au,
 * and the powers of each of `rp_disk`'s logarithms and of 1 / r. */
static const struct heating {
    double log_kelvin, star_mass, alpha, rate, opacity, slope;
} VISCOUS[] = {
    [RP_IDA_HEATING] = {5.298317366548036 /* 200 K */, 0.3, -0.2, 0.4, 0, 0.9},
    [RP_LIU_HEATING] = {6.214608098422191 /* 500 K */, 0.375, -0.25, 0.5, 0.25, 1.125},
    [RP_IRRADIATION_ONLY] = {-INFINITY, 0, 0, 0.5, 0, 1},
};

static void accreting(const struct rp_disk *disk, double radius, double time, bool with_density, struct rp_gas *gas) {
    double rate = disk->rate, log_rate = disk->log_rate - disk->fade_rate * time;
    if (disk->rates) {
        const size_t k = rp_find_interval(disk->times, 1, (size_t)disk->n_times, time);
        const double later = fraction_between(disk->times + k, time);
        const double factor = (1 - later) * disk->rates[k] + later * disk->rates[k + 1];
        rate *= factor;
        log_rate += log(factor);
    }
    const struct heating *law = VISCOUS + disk->heating;
    const double x = log(radius / disk->reference_radius), lit_slope = 3. / 7;
    const double lit = log(150) + (2 * disk->log_luminosity - disk->log_star_mass) * (1. / 7) - lit_slope * x;
    const double viscous = law->log_kelvin + law->star_mass * disk->log_star_mass + law->alpha * disk->log_alpha +
                           law->rate * log_rate + law->opacity * disk->log_opacity - law->slope * x;
    const double steeper = law->slope - lit_slope;
    const double slope = lit_slope + clamp(0.5 * (steeper + (viscous - lit) * (1 / SLOPE_REACH)), 0, steeper);

    gas->temperature = exp(viscous > lit ? viscous : lit);
    const double aspect2 = gas->temperature * radius / disk->temperature_scale;
    gas->aspect = sqrt(aspect2);
    gas->velocity = -1.5 * disk->accretion_alpha * aspect2 * sqrt(disk->star_gm / radius);
    set_slopes(gas, 1.5 - slope, 0.5 * (1 - slope));
    if (!with_density) return;
    gas->accretion_rate = disk->fade_rate != 0 ? rate * exp(-disk->fade_rate * time) : rate;
    gas->surface_density = gas->accretion_rate / (-2 * M_PI * radius * gas->velocity);
}

struct rp_gas rp_gas_at(const struct rp_disk *disk, double radius, double time, bool with_density) {
    struct rp_gas gas = {.alpha = disk->alpha, .resolution = 1, .dispersed = time >= disk->dispersal};
    if (disk->kind == RP_POWER_LAW_DISK) power_law(disk, radius, time, with_density, &gas);
    else if (disk->kind == RP_TABULATED_DISK) tabulated(disk, radius, time, with_density, &gas);
    else if (disk->kind == RP_SELF_SIMILAR_DISK) self_similar(disk, radius, time, with_density, &gas);
    else accreting(disk, radius, time, with_density, &gas);

    if (disk->fixed_eta) set_eta(&gas, disk->eta);
    if (with_density && gas.temperature == 0)
        gas.temperature = disk->temperature_scale * gas.aspect * gas.aspect / radius;
    if (gas.dispersed) gas.surface_density = gas.accretion_rate = gas.velocity = 0;
    return gas;
}

bool rp_disk_is_uniform(const struct rp_disk *disk) {
    const bool same_aspect = disk->flaring == 0 || (disk->fixed_eta && disk->alpha == 0 && disk->alpha_radial == 0);
    return disk->kind == RP_POWER_LAW_DISK && disk->dispersal == INFINITY && same_aspect;
}

void rp_disk_extent(const struct rp_disk *disk, double *inner, double *outer) {
    *inner = disk->n_radii ? exp(disk->log_radii[0]) : 0;
    *outer = disk->n_radii ? exp(disk->log_radii[disk->n_radii - 1]) : INFINITY;
}

bool rp_disk_covers(const struct rp_disk *disk, double radius) {
    double inner, outer;
    rp_disk_extent(disk, &inner, &outer);
    return radius >= inner && radius <= outer;
}

bool rp_within_times(const double *times, int64_t n, double time, double dispersal) {
    if (n < 2) return true;
    const double first = times[0], last = times[n - 1], rounding = 1e-12 * (fabs(first) + fabs(last));
    return time >= first - rounding && (time <= last + rounding || dispersal <= last + rounding);
}

bool rp_disk_covers_time(const struct rp_disk *disk, double time) {
    return rp_within_times(disk->times, disk->n_times, time, disk->dispersal);
}

void rp_disk_profile(const struct rp_disk *disks, size_t n, const int64_t *which, const double *radii,
                     const double *times, struct rp_gas *gas) {
    for (size_t i = 0; i < n; i++) gas[i] = rp_gas_at(disks + which[i], radii[i], times[i], true);
}

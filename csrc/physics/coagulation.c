#include "coagulation.h"

#include "base/vector_math.h"

enum { TIMES = RP_COAGULATION_TIMES, RADII = RP_COAGULATION_RADII };

/* After time 0 the table's times are evenly spaced in their logarithm, between these years. */
#define FIRST_YEAR 10.
#define LAST_YEAR 1e8
#define INNERMOST_AU 0.01
#define MONOMER_AU (1e-6 / 1.495978707e11)
#define LEAST_STOKES 1e-12
#define MOST_STOKES 1e6
/* After this many growth times a grain has met one of its limits, whatever it started as. */
#define GROWN 42

/* Each radius evolves alone. They are kept in columns, which the compiler turns into vector code. */
struct rings {
    double monomer[RADII], growth_rate[RADII];  /* the Stokes number at time 0, and 1 / its e-folding time */
    double fragmenting[RADII], drifting[RADII]; /* limits on it; the second is times the dust that is left */
    double headwind[RADII], fastest[RADII];
    double column[RADII], outside[RADII]; /* the initial dust: 2 pi r Sigma, and the mass further out */
};

static void choose_radii(const struct rp_coagulation *dust, const struct rp_disk *disk, double *log_radii) {
    double inner, outer;
    rp_disk_extent(disk, &inner, &outer);
    if (dust->outer_radius > 0) outer = vmin(dust->outer_radius, outer);
    else if (disk->kind == RP_SELF_SIMILAR_DISK) /* a millionth of its mass lies further out */
        outer = disk->reference_radius * vmin(pow(14, 1 / (2 - disk->surface_density_slope)), 1e3);
    if (inner == 0) inner = vmin(INNERMOST_AU * dust->au, 1e-3 * outer);
    const double first = log(inner), width = log(outer / inner);
    for (int i = 0; i < RADII; i++) log_radii[i] = first + width * i / (RADII - 1);
}

static double within_limits(double stokes) { return vmax(vmin(stokes, MOST_STOKES), LEAST_STOKES); }

static void describe_rings(const struct rp_coagulation *dust, const struct rp_disk *disk, const double *log_radii,
                           struct rings *rings) {
    const double Z = dust->metallicity, breaking = dust->fragmentation_velocity;
    for (int i = RADII - 1; i >= 0; i--) {
        const double r = exp(log_radii[i]), kepler = sqrt(disk->star_gm / r);
        const struct rp_gas gas = rp_gas_at(disk, r, 0, true);
        const double eta = fabs(gas.eta), sound = gas.aspect * kepler;
        rings->monomer[i] = within_limits(M_PI / 2 * dust->density * MONOMER_AU * dust->au / gas.surface_density);
        rings->growth_rate[i] = Z * kepler / r * vcbrt(gas.alpha / 1e-4 * dust->au / r);
        rings->headwind[i] = 2 * eta * kepler;
        rings->fragmenting[i] =
            within_limits(0.37 * breaking / vmax(3 * gas.alpha * square(sound) / breaking, rings->headwind[i]));
        rings->drifting[i] = vmin(Z / (30 * eta), 1e30);
        rings->fastest[i] = r * rings->growth_rate[i] / 30;
        rings->column[i] = 2 * M_PI * r * Z * gas.surface_density;
        rings->outside[i] = 0;
        if (i == RADII - 1) continue;
        /* Simpson's rule in ln r. */
        const double width = log_radii[i + 1] - log_radii[i], step = exp(width / 2), middle = r * step;
        const double between = 2 * M_PI * square(middle) * Z * rp_gas_at(disk, middle, 0, true).surface_density;
        const double ends = r * rings->column[i] + middle * step * rings->column[i + 1];
        rings->outside[i] = rings->outside[i + 1] + width / 6 * (ends + 4 * between);
    }
}

INLINE double stokes_at(const struct rings *rings, int i, double grown, double left) {
    return vmax(vmin(grown, left * rings->drifting[i]), rings->monomer[i]);
}

INLINE double drift_speed(const struct rings *rings, int i, double stokes) {
    return vmin(rings->headwind[i] * stokes / (1 + square(stokes)), rings->fastest[i]);
}

double rp_coagulate(const struct rp_coagulation *dust, const struct rp_disk *disk, struct rp_coagulation_table *table) {
    double *times = table->times, *log_radii = table->log_radii;
    const double spacing = log(LAST_YEAR / FIRST_YEAR) / (TIMES - 2);
    for (int k = 0; k < TIMES; k++) times[k] = k ? FIRST_YEAR * dust->year * exp(spacing * (k - 1)) : 0;
    choose_radii(dust, disk, log_radii);
    struct rings rings;
    describe_rings(dust, disk, log_radii, &rings);

    double left[RADII], speed[RADII], draining[RADII], grown[RADII], delivered[RADII];
    for (int i = 0; i < RADII; i++) {
        left[i] = rings.outside[i] > 0;
        draining[i] = left[i] ? vmin(rings.column[i] / rings.outside[i], 1e30 / dust->au) : 0;
        speed[i] = grown[i] = delivered[i] = 0;
    }
    for (int k = 0; k < TIMES; k++) {
        const double step = k ? times[k] - times[k - 1] : 0,
                     weight = (step + (k + 1 < TIMES ? times[k + 1] - times[k] : 0)) / 2;
        for (int i = 0; i < RADII; i++)
            if (grown[i] < rings.fragmenting[i])
                grown[i] =
                    vmin(rings.monomer[i] * exp(vmin(times[k] * rings.growth_rate[i], GROWN)), rings.fragmenting[i]);
        double *restrict flux = table->flux + k * RADII, *restrict stokes = table->stokes + k * RADII;
        /* Heun's method on the logarithm of what is left, with an exponential that stays positive. */
        for (int i = 0; i < RADII; i++) {
            const double guess = left[i] / (1 + step * draining[i] * speed[i]);
            const double loss =
                0.5 * step * draining[i] * (speed[i] + drift_speed(&rings, i, stokes_at(&rings, i, grown[i], guess)));
            const double rest = left[i] / (1 + loss * (1 + loss * (0.5 + loss * (1. / 6))));
            left[i] = rest > 1e-30 ? rest : 0;
            stokes[i] = stokes_at(&rings, i, grown[i], left[i]);
            speed[i] = drift_speed(&rings, i, stokes[i]);
            flux[i] = rings.column[i] * left[i] * speed[i];
            delivered[i] += weight * flux[i];
        }
    }

    /* Straight lines between the knots deliver a little more than the curve does. This takes that back. */
    double scale[RADII];
    for (int i = 0; i < RADII; i++) scale[i] = delivered[i] > rings.outside[i] ? rings.outside[i] / delivered[i] : 1;
    for (int k = 0; k < TIMES; k++)
        for (int i = 0; i < RADII; i++) table->flux[k * RADII + i] *= scale[i];
    return rings.outside[0];
}

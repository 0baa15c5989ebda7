#include "track.h"

#include <math.h>
#include <stdint.h>

#include "encounter.h"

/* How far a track may lie from REBOUND's positions, relative to the distance from the star. */
#define TOLERANCE 1e-9
#define MOST_CELLS_PER_STEP 4

/* Position, velocity and acceleration in the turning frame. */
struct sample {
    double t, x[3], v[3], a[3];
};

struct samples {
    struct sample *at;
    size_t count;
};

static double square_of(double x) { return x * x; }

static void turn(double v[3], double cosine, double sine) {
    const double x = v[0];
    v[0] = cosine * x - sine * v[1];
    v[1] = sine * x + cosine * v[1];
}

/* The least-squares line through the azimuth. Any line gives a right track; this one gives the
 * smallest box and the fewest cells. Leaves each sample's azimuth in x[0]. */
static void choose_frame(struct rp_track *track, const struct rp_path *path, size_t body, size_t first,
                         struct samples samples) {
    double mean_t = 0, mean_angle = 0, angle = 0;
    for (size_t i = 0; i < samples.count; i++) {
        const double *x = rp_nodes(path, first + i)[body].state.x;
        const double advance = atan2(x[1], x[0]) - angle;
        angle += advance - 2 * M_PI * rint(advance / (2 * M_PI));
        samples.at[i].t = rp_moments(path)[first + i].time - rp_moments(path)[first].time;
        samples.at[i].x[0] = angle;
        mean_t += samples.at[i].t / (double)samples.count;
        mean_angle += angle / (double)samples.count;
    }
    double covariance = 0, variance = 0;
    for (const struct sample *s = samples.at; s < samples.at + samples.count; s++) {
        covariance += (s->t - mean_t) * (s->x[0] - mean_angle);
        variance += (s->t - mean_t) * (s->t - mean_t);
    }
    track->rate = covariance / variance;

    /* Over the pole the azimuth jumps, and a frame that followed it would spin wildly. */
    double fastest2 = 0;
    for (size_t i = 0; i < samples.count; i++) {
        const struct rp_state *s = &rp_nodes(path, first + i)[body].state;
        fastest2 = fmax(fastest2, rp_dot(s->v, s->v) / rp_dot(s->x, s->x));
    }
    if (!(track->rate * track->rate <= 2 * fastest2)) track->rate = 0;
    track->phase = mean_angle - track->rate * mean_t;
}

static void enter_frame(const struct rp_track *track, const struct rp_node *node, struct sample *s) {
    const double w = track->rate, angle = track->phase + w * s->t;
    const double *x = node->state.x, *v = node->state.v, *a = node->acceleration;
    *s = (struct sample){
        s->t,
        {x[0], x[1], x[2]},
        {v[0] + w * x[1], v[1] - w * x[0], v[2]},
        {a[0] + w * (2 * v[1] - w * x[0]), a[1] - w * (2 * v[0] + w * x[1]), a[2]},
    };
    const double cosine = cos(angle), sine = -sin(angle);
    turn(s->x, cosine, sine);
    turn(s->v, cosine, sine);
    turn(s->a, cosine, sine);
}

/* Moves the samples into the frame, and measures the box. */
static void measure_box(struct rp_track *track, const struct rp_path *path, size_t body, size_t first,
                        struct samples samples) {
    double inner2 = INFINITY, outer2 = 0, half_angle = 0, speed2 = 0, acceleration2 = 0, bulge2 = 0;
    for (size_t i = 0; i < samples.count; i++) {
        struct sample *s = samples.at + i;
        half_angle = fmax(half_angle, fabs(s->x[0] - track->phase - track->rate * s->t));
        enter_frame(track, rp_nodes(path, first + i) + body, s);
        const double r2 = s->x[0] * s->x[0] + s->x[1] * s->x[1], step = i ? s->t - s[-1].t : s[1].t;
        inner2 = fmin(inner2, r2);
        outer2 = fmax(outer2, r2);
        speed2 = fmax(speed2, rp_dot(s->v, s->v));
        acceleration2 = fmax(acceleration2, rp_dot(s->a, s->a));
        /* How far the path can stray from the samples' range between two of them. */
        bulge2 = fmax(bulge2, (rp_dot(s->a, s->a) + square_of(rp_dot(s->v, s->v)) / rp_dot(s->x, s->x)) *
                                  square_of(step * step / 4));
    }
    track->radius = fmax(track->radius, RP_SMALLEST_RADIUS * sqrt(rp_dot(samples.at->x, samples.at->x)));
    const double margin = track->radius + sqrt(bulge2);
    track->inner = fmax(0, sqrt(inner2) - margin);
    track->outer = sqrt(outer2) + margin;
    track->half_angle = track->inner > margin ? half_angle + 2 * margin / track->inner : M_PI;
    track->speed = sqrt(speed2);
    track->acceleration = sqrt(acceleration2);
}

/* The quintic through two samples on axis k, in u from -1/2 to 1/2. */
static void quintic(const struct sample *early, const struct sample *late, int k, double c[6]) {
    const double h = late->t - early->t;
    const double mean = (late->x[k] + early->x[k]) / 2, rise = late->x[k] - early->x[k];
    const double slope = h * (late->v[k] + early->v[k]) / 2, slope_rise = h * (late->v[k] - early->v[k]);
    const double bend = h * h * (late->a[k] + early->a[k]) / 2, bend_rise = h * h * (late->a[k] - early->a[k]);
    c[4] = (bend - slope_rise) / 2;
    c[2] = (slope_rise - c[4]) / 2;
    c[0] = mean - c[2] / 4 - c[4] / 16;
    c[5] = bend_rise / 2 - 6 * (slope - rise);
    c[3] = 2 * (slope - rise) - c[5] / 2;
    c[1] = rise - c[3] / 4 - c[5] / 16;
}

static double value_of(const double c[6], double u) {
    return c[0] + u * (c[1] + u * (c[2] + u * (c[3] + u * (c[4] + u * c[5]))));
}

static double slope_of(const double c[6], double u) {
    return c[1] + u * (2 * c[2] + u * (3 * c[3] + u * (4 * c[4] + u * 5 * c[5])));
}

static struct sample interpolate(const struct sample *early, double t) {
    const double h = early[1].t - early->t, u = (t - early->t) / h - 0.5, per_time = 1 / h;
    if (u >= 0.5) return early[1];
    struct sample s = {.t = t};
    for (int k = 0; k < 3; k++) {
        double c[6];
        quintic(early, early + 1, k, c);
        s.x[k] = value_of(c, u);
        s.v[k] = slope_of(c, u) * per_time;
        s.a[k] = (2 * c[2] + u * (6 * c[3] + u * (12 * c[4] + u * 20 * c[5]))) * per_time * per_time;
    }
    return s;
}

static size_t coefficient_index(int axis, int power) {
    return (size_t)(axis < 2 ? 2 * power + axis : RP_FLAT_CELL + power);
}

/* A cell no longer than REBOUND's own steps is as good as they are, whatever it misses. */
static bool passes_through(double c[3][6], const struct sample *s, double start, double width) {
    if (width <= fmax(s->t - s[-1].t, s[1].t - s->t)) return true;
    double miss[3];
    for (int k = 0; k < 3; k++) miss[k] = value_of(c[k], (s->t - start) / width - 0.5) - s->x[k];
    return rp_dot(miss, miss) <= TOLERANCE * TOLERANCE * rp_dot(s->x, s->x);
}

/* A bound on the square of a cell's third derivative. */
static double greatest_jerk2(double c[3][6]) {
    double jerk2 = 0;
    for (int k = 0; k < 3; k++) jerk2 += square_of(6 * fabs(c[k][3]) + 12 * fabs(c[k][4]) + 15 * fabs(c[k][5]));
    return jerk2;
}

static bool fill_cells(struct rp_track *track, struct samples samples, size_t n_cells, double *cell) {
    const struct sample *final = samples.at + samples.count - 1, *next = samples.at + 1;
    const double width = final->t / (double)n_cells;
    struct sample start = samples.at[0];
    double jerk2 = 0;
    for (size_t i = 1; i <= n_cells; i++, cell += track->cell_size) {
        const double t = i == n_cells ? final->t : width * (double)i;
        const struct sample *within = next;
        while (next < final && next->t < t) next++;
        const struct sample end = interpolate(next - 1, t);
        double c[3][6];
        for (int k = 0; k < 3; k++) quintic(&start, &end, k, c[k]);
        for (; within < next; within++)
            if (!passes_through(c, within, start.t, width)) return false;
        if (track->cell_size == RP_TILTED_CELL) cell[RP_TILTED_CELL - 2] = cell[RP_TILTED_CELL - 1] = 0;
        for (int k = 0; k < (track->cell_size == RP_TILTED_CELL ? 3 : 2); k++)
            for (int power = 0; power < 6; power++) cell[coefficient_index(k, power)] = c[k][power];
        jerk2 = fmax(jerk2, greatest_jerk2(c));
        start = end;
    }
    track->jerk = sqrt(jerk2) / (width * width * width);
    track->cell_width = width;
    track->cells_per_time = 1 / width;
    track->last_cell = (double)(n_cells - 1);
    return true;
}

static double *make_room(struct rp_track *track, size_t n_cells) {
    track->storage.count = 0;
    double *cells =
        rp_array_extend(&track->storage, n_cells * (size_t)track->cell_size + RP_CACHE_LINE / sizeof(double));
    if (cells) cells += -(uintptr_t)cells % RP_CACHE_LINE / sizeof(double);
    track->cells = cells;
    return cells;
}

enum rp_fit_result rp_track_fit(struct rp_track *track, const struct rp_path *path, size_t body, size_t first,
                                size_t last, bool tilted, struct rp_array *scratch) {
    const size_t count = last - first + 1;
    scratch->count = 0;
    const struct samples samples = {rp_array_extend(scratch, count * sizeof(struct sample)), count};
    if (!samples.at) return RP_FIT_NO_MEMORY;

    const struct rp_node *early = rp_nodes(path, first) + body, *late = rp_nodes(path, last) + body;
    track->serial = early->serial;
    track->gm = (early->gm + late->gm) / 2;
    track->radius = (early->radius + late->radius) / 2;
    track->cell_size = tilted ? RP_TILTED_CELL : RP_FLAT_CELL;
    choose_frame(track, path, body, first, samples);
    measure_box(track, path, body, first, samples);

    for (size_t n_cells = 1; n_cells <= MOST_CELLS_PER_STEP * (count - 1); n_cells += 1 + n_cells / 4) {
        double *cells = make_room(track, n_cells);
        if (!cells) return RP_FIT_NO_MEMORY;
        if (fill_cells(track, samples, n_cells, cells)) return RP_FITTED;
    }
    return RP_SPAN_TOO_LONG;
}

struct rp_state rp_track_state(const struct rp_track *track, double t) {
    const double position = t * track->cells_per_time - 0.5;
    const double index = fmax(0, fmin(rint(position), track->last_cell));
    const double *cell = track->cells + (size_t)index * (size_t)track->cell_size;
    struct rp_state s = {{0, 0, 0}, {0, 0, 0}};
    for (int k = 0; k < (track->cell_size == RP_TILTED_CELL ? 3 : 2); k++) {
        double c[6];
        for (int power = 0; power < 6; power++) c[power] = cell[coefficient_index(k, power)];
        s.x[k] = value_of(c, position - index);
        s.v[k] = slope_of(c, position - index) * track->cells_per_time;
    }
    s.v[0] -= track->rate * s.x[1];
    s.v[1] += track->rate * s.x[0];
    const double angle = track->phase + track->rate * t, cosine = cos(angle), sine = sin(angle);
    turn(s.x, cosine, sine);
    turn(s.v, cosine, sine);
    return s;
}

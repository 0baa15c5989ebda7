#include "flight.h"

#include "physics/drift.h"
#include "physics/vector_math.h"
#include "threads.h"

/* Starting a thread takes some 50 microseconds, so a span gets this long on one thread first. */
#define SOLO_SECONDS 5e-4

void rp_flight_init(struct rp_flight *flight) {
    *flight = (struct rp_flight){
        .pebbles = RP_ARRAY_OF(struct rp_pebble),
        .path = {.moments = RP_ARRAY_OF(struct rp_moment), .nodes = RP_ARRAY_OF(struct rp_node)},
        .tracks = RP_ARRAY_OF(struct rp_track),
        .scratch = RP_ARRAY_OF(char),
    };
}

void rp_flight_free(struct rp_flight *flight) {
    struct rp_track *tracks = flight->tracks.data;
    for (size_t b = 0; b < flight->tracks.count; b++) rp_array_free(&tracks[b].cells);
    rp_array_free(&flight->tracks);
    rp_array_free(&flight->scratch);
    rp_array_free(&flight->pebbles);
    rp_array_free(&flight->path.moments);
    rp_array_free(&flight->path.nodes);
}

void rp_flight_rebase(struct rp_flight *flight, double star_gm) {
    if (star_gm == flight->star_gm) return;
    const double change = sqrt(flight->star_gm) - sqrt(star_gm);
    for (size_t i = 0; i < flight->pebbles.count; i++) {
        double *y = rp_pebbles(flight)[i].y;
        y[RP_V_PHI] += change * y[RP_R] * place_at(1, y[RP_R], y[RP_Z], false).omega;
        /* The SCA would skip the epicycle that a sudden change starts. */
        if (fabs(change) > 1e-4 * sqrt(star_gm)) rp_pebbles(flight)[i].coupled = false;
    }
    flight->star_gm = star_gm;
}

static bool is_tilted(const struct rp_path *path, size_t first, size_t last) {
    for (size_t i = 0; i < (last + 1 - first) * path->n_bodies; i++) {
        const struct rp_state *state = &rp_nodes(path, first)[i].state;
        if (state->x[2] != 0 || state->v[2] != 0) return true;
    }
    return false;
}

static enum rp_fit_result fit_tracks(struct rp_flight *flight, size_t last, bool tilted) {
    while (flight->tracks.count < flight->path.n_bodies) {
        struct rp_track *track = rp_array_extend(&flight->tracks, 1);
        if (!track) return RP_FIT_NO_MEMORY;
        *track = (struct rp_track){.cells = RP_ARRAY_OF(double)};
    }
    enum rp_fit_result result = RP_FITTED;
    for (size_t b = 0; b < flight->path.n_bodies && result == RP_FITTED; b++)
        result = rp_track_fit((struct rp_track *)flight->tracks.data + b, &flight->path, b, flight->reached, last,
                              tilted, &flight->scratch);
    return result;
}

bool rp_flight_plan_span(struct rp_flight *flight, const struct rp_disk *disk, double inner_edge, double outer_edge,
                         double enough) {
    const size_t first = flight->reached;
    size_t last = rp_path_steady_until(&flight->path, first, enough);
    const bool tilted = is_tilted(&flight->path, first, last);
    /* Equal cells cannot span both a close encounter and the quiet time around it. */
    enum rp_fit_result result;
    while ((result = fit_tracks(flight, last, tilted)) == RP_SPAN_TOO_LONG) last = first + (last - first + 1) / 2;
    if (result == RP_FIT_NO_MEMORY) return false;

    const struct rp_moment *moments = rp_moments(&flight->path);
    flight->span_end = last;
    flight->span = (struct rp_span){
        .disk = disk,
        .start = moments[first].time,
        .length = moments[last].time - moments[first].time,
        .star_gm = (moments[first].star_gm + moments[last].star_gm) / 2,
        .inner_edge = inner_edge,
        .outer_edge = outer_edge,
        .tracks = flight->tracks.data,
        .n_tracks = flight->path.n_bodies,
        .tilted = tilted,
    };
    rp_flight_rebase(flight, flight->span.star_gm);
    return true;
}

void rp_flight_open_span(struct rp_flight *flight) {
    struct rp_span *span = &flight->span;
    span->flat = !span->tilted && span->disk->alpha == 0;
    span->varied = !rp_disk_is_uniform(span->disk);
    for (size_t i = 0; i < flight->pebbles.count; i++) {
        const struct rp_pebble *pebble = rp_pebbles(flight) + i;
        span->flat &= pebble->y[RP_Z] == 0 && pebble->y[RP_V_Z] == 0;
        span->varied |= pebble->grain.stokes == 0;
    }
    flight->first_flying = 0;
    flight->time_spent = 0;
    flight->in_span = true;
}

int rp_flight_fly(struct rp_flight *flight, const struct rp_target *target, int64_t n_threads, double deadline,
                  int64_t *steps) {
    const double start = rp_now();
    const bool solo = n_threads > 1 && flight->time_spent < SOLO_SECONDS;
    struct rp_work work = {
        .span = &flight->span,
        .pebbles = rp_pebbles(flight) + flight->first_flying,
        .count = flight->pebbles.count - flight->first_flying,
        .deadline = solo ? start + SOLO_SECONDS : deadline,
    };
    rp_fly_on_threads(target, &work, solo ? 1 : n_threads);
    while (!rp_flight_span_is_flown(flight) && !rp_is_flying(rp_pebbles(flight) + flight->first_flying, &flight->span))
        flight->first_flying++;
    flight->time_spent += rp_now() - start;
    *steps += work.steps;
    return work.trouble;
}

void rp_flight_close_span(struct rp_flight *flight) {
    struct rp_pebble *pebbles = rp_pebbles(flight);
    size_t kept = 0;
    for (size_t i = 0; i < flight->pebbles.count; i++) {
        if (pebbles[i].fate != RP_ALIVE) continue;
        if (kept < i) pebbles[kept] = pebbles[i];
        struct rp_pebble *pebble = pebbles + kept++;
        pebble->t = fmax(0, pebble->t - flight->span.length);
        pebble->gust_end = fmax(0, pebble->gust_end - flight->span.length);
        pebble->y[RP_PHI] = wrap_angle(pebble->y[RP_PHI]);
    }
    flight->pebbles.count = kept;
    rp_array_trim(&flight->pebbles);
    flight->in_span = false;
    flight->reached = flight->span_end;
    if (!rp_flight_is_behind(flight)) {
        rp_path_clear(&flight->path);
        flight->reached = 0;
    }
}

#include "swarm.h"

#include "base/vector_math.h"
#include "gaps.h"
#include "physics/drift.h"
#include "physics/turbulence.h"
#include "threads.h"

/* Starting a thread takes some 50 microseconds, so a span gets this long on one thread first. */
#define SOLO_SECONDS 5e-4

#define THROWN_OUT 1.5

void rp_swarm_init(struct rp_swarm *swarm) {
    *swarm = (struct rp_swarm){
        .pebbles = RP_ARRAY_OF(struct rp_pebble),
        .path = {.moments = RP_ARRAY_OF(struct rp_moment), .nodes = RP_ARRAY_OF(struct rp_node)},
        .tracks = RP_ARRAY_OF(struct rp_track),
        .rings = RP_ARRAY_OF(struct rp_ring),
        .last_rings = RP_ARRAY_OF(struct rp_ring),
        .gaps = RP_ARRAY_OF(char),
        .scratch = RP_ARRAY_OF(char),
    };
}

void rp_swarm_free(struct rp_swarm *swarm) {
    struct rp_track *tracks = swarm->tracks.data;
    for (size_t b = 0; b < swarm->tracks.count; b++) rp_array_free(&tracks[b].storage);
    rp_array_free(&swarm->tracks);
    rp_array_free(&swarm->rings);
    rp_array_free(&swarm->last_rings);
    rp_array_free(&swarm->gaps);
    rp_array_free(&swarm->scratch);
    rp_array_free(&swarm->pebbles);
    rp_array_free(&swarm->path.moments);
    rp_array_free(&swarm->path.nodes);
}

void rp_swarm_rebase(struct rp_swarm *swarm, double star_gm) {
    if (star_gm == swarm->star_gm) return;
    const double change = sqrt(swarm->star_gm) - sqrt(star_gm);
    for (size_t i = 0; i < swarm->pebbles.count; i++) {
        double *y = rp_pebbles(swarm)[i].y;
        y[RP_V_PHI] += change * y[RP_R] * place_at(1, y[RP_R], y[RP_Z], false).omega;
        /* The SCA would skip the epicycle that a sudden change starts. */
        if (fabs(change) > 1e-4 * sqrt(star_gm)) rp_pebbles(swarm)[i].coupled = false;
    }
    swarm->star_gm = star_gm;
}

static bool is_tilted(const struct rp_path *path, size_t first, size_t last) {
    for (size_t i = 0; i < (last + 1 - first) * path->n_bodies; i++) {
        const struct rp_state *state = &rp_nodes(path, first)[i].state;
        if (state->x[2] != 0 || state->v[2] != 0) return true;
    }
    return false;
}

static enum rp_fit_result fit_tracks(struct rp_swarm *swarm, size_t last, bool tilted) {
    while (swarm->tracks.count < swarm->path.n_bodies) {
        struct rp_track *track = rp_array_extend(&swarm->tracks, 1);
        if (!track) return RP_FIT_NO_MEMORY;
        *track = (struct rp_track){.storage = RP_ARRAY_OF(double)};
    }
    enum rp_fit_result result = RP_FITTED;
    for (size_t b = 0; b < swarm->path.n_bodies && result == RP_FITTED; b++)
        result = rp_track_fit((struct rp_track *)swarm->tracks.data + b, &swarm->path, b, swarm->reached, last, tilted,
                              &swarm->scratch);
    return result;
}

static bool find_rings(struct rp_swarm *swarm, size_t moment, struct rp_array *rings) {
    const struct rp_span *span = &swarm->span;
    return rp_find_rings(rings, rp_nodes(&swarm->path, moment), span->n_tracks, span->star_gm, &swarm->scratch);
}

static bool find_gaps(struct rp_swarm *swarm) {
    struct rp_span *span = &swarm->span;
    if (!find_rings(swarm, swarm->span_end, &swarm->last_rings)) return false;
    const struct rp_lineup early = {span->start, rp_nodes(&swarm->path, swarm->reached), swarm->rings.data};
    const struct rp_lineup late = {span->start + span->length, rp_nodes(&swarm->path, swarm->span_end),
                                   swarm->last_rings.data};
    return rp_find_gaps(&span->gaps, &swarm->gaps, span->disk, span->n_tracks, &early, &late);
}

static void use_interior_frame(struct rp_swarm *swarm) {
    struct rp_span *span = &swarm->span;
    struct rp_ring *rings = swarm->rings.data;
    for (size_t b = 0; b < span->n_tracks; b++) {
        const struct rp_track *track = span->tracks + b;
        rings[b].gm = track->gm;
        /* A body that is thrown far from its orbit within the span must not take the centre with it. */
        if (track->outer > THROWN_OUT * rings[b].reach) rings[b].reach = track->outer;
        span->quiet_inner = fmax(span->quiet_inner, track->outer / RP_CLEARANCE);
        span->quiet_outer = fmin(span->quiet_outer, rings[b].reach);
    }
    span->rings = rings;
    span->major_gm = rp_major_gm(rp_nodes(&swarm->path, swarm->reached), span->n_tracks);
}

bool rp_swarm_plan_span(struct rp_swarm *swarm, const struct rp_disk *disk, double inner_edge, double outer_edge,
                        bool interior_frame, double enough) {
    const size_t first = swarm->reached;
    size_t last = rp_path_steady_until(&swarm->path, first, enough);
    const bool tilted = is_tilted(&swarm->path, first, last);
    /* Equal cells cannot span both a close encounter and the quiet time around it. */
    enum rp_fit_result result;
    while ((result = fit_tracks(swarm, last, tilted)) == RP_SPAN_TOO_LONG) last = first + (last - first + 1) / 2;
    if (result == RP_FIT_NO_MEMORY) return false;

    const struct rp_moment *moments = rp_moments(&swarm->path);
    swarm->span_end = last;
    swarm->span = (struct rp_span){
        .disk = disk,
        .start = moments[first].time,
        .length = moments[last].time - moments[first].time,
        .star_gm = (moments[first].star_gm + moments[last].star_gm) / 2,
        .inner_edge = inner_edge,
        .outer_edge = outer_edge,
        .tracks = swarm->tracks.data,
        .n_tracks = swarm->path.n_bodies,
        .quiet_outer = INFINITY,
        .tilted = tilted,
    };
    if (swarm->path.n_bodies) {
        const bool gaps = rp_any_opens_gap(rp_nodes(&swarm->path, first), swarm->path.n_bodies);
        if ((gaps || interior_frame) && !find_rings(swarm, first, &swarm->rings)) return false;
        if (gaps && !find_gaps(swarm)) return false;
        if (interior_frame) use_interior_frame(swarm);
    }
    rp_swarm_rebase(swarm, swarm->span.star_gm);
    return true;
}

/* At the span's ends the nodes say where the bodies are, for less work than the tracks. */
static struct rp_system system_for(const struct rp_swarm *swarm, const struct rp_pebble *pebble) {
    struct rp_system system = rp_system_in(&swarm->span, pebble->t);
    if (pebble->t == 0) system.nodes = rp_nodes(&swarm->path, swarm->reached);
    if (pebble->t == swarm->span.length) system.nodes = rp_nodes(&swarm->path, swarm->span_end);
    return system;
}

static void refer_to_centre(const struct rp_swarm *swarm, struct rp_pebble *pebble) {
    double *y = pebble->y;
    pebble->anchor = y[RP_R];
    if (y[RP_R] <= swarm->span.quiet_outer) return;
    const struct rp_system system = system_for(swarm, pebble);
    const struct rp_centre centre = rp_centre_of(&system, rp_to_cartesian(y, swarm->star_gm).x);
    rp_change_centre(y, NULL, &centre, swarm->star_gm);
    pebble->anchor = centre.anchor;
}

static void refer_to_star(const struct rp_swarm *swarm, struct rp_pebble *pebble) {
    if (pebble->anchor > swarm->span.quiet_outer) {
        const struct rp_system system = system_for(swarm, pebble);
        const struct rp_centre centre = rp_locate_centre(&system, pebble->anchor);
        rp_change_centre(pebble->y, &centre, NULL, swarm->star_gm);
    }
    pebble->anchor = 0;
}

struct rp_state rp_swarm_state(const struct rp_swarm *swarm, const struct rp_pebble *pebble) {
    struct rp_pebble copy = *pebble;
    if (swarm->in_span) refer_to_star(swarm, &copy);
    return rp_to_cartesian(copy.y, swarm->star_gm);
}

void rp_swarm_open_span(struct rp_swarm *swarm) {
    struct rp_span *span = &swarm->span;
    span->flat = !span->tilted && span->disk->alpha == 0;
    span->one_cell = !span->tilted;
    for (size_t b = 0; b < span->n_tracks; b++) span->one_cell &= span->tracks[b].last_cell == 0;
    span->sized = false;
    for (size_t i = 0; i < swarm->pebbles.count; i++) {
        struct rp_pebble *pebble = rp_pebbles(swarm) + i;
        if (span->rings && rp_is_flying(pebble, span)) refer_to_centre(swarm, pebble);
        span->flat &= pebble->y[RP_Z] == 0 && pebble->y[RP_V_Z] == 0;
        span->sized |= pebble->grain.stokes == 0;
    }
    span->varied = !rp_disk_is_uniform(span->disk) || span->sized || span->gaps.count;
    span->root_alpha_radial = sqrt(span->disk->alpha_radial);
    span->diffuses = span->disk->alpha_radial > 0;
    span->disperses = span->length >= span->disk->dispersal - span->start;
    span->gusty = rp_has_gusts(span->disk);
    span->restless = span->varied || span->diffuses;
    swarm->first_flying = 0;
    swarm->time_spent = 0;
    swarm->in_span = true;
}

int rp_swarm_fly(struct rp_swarm *swarm, const struct rp_build *build, int64_t n_threads, double deadline,
                 int64_t *steps) {
    const double start = rp_now();
    const bool solo = n_threads > 1 && swarm->time_spent < SOLO_SECONDS;
    struct rp_work work = {
        .span = &swarm->span,
        .pebbles = rp_pebbles(swarm) + swarm->first_flying,
        .count = swarm->pebbles.count - swarm->first_flying,
        .deadline = solo ? start + SOLO_SECONDS : deadline,
    };
    rp_fly_on_threads(build, &work, solo ? 1 : n_threads);
    while (!rp_swarm_span_is_flown(swarm) && !rp_is_flying(rp_pebbles(swarm) + swarm->first_flying, &swarm->span))
        swarm->first_flying++;
    swarm->time_spent += rp_now() - start;
    *steps += work.steps;
    return work.trouble;
}

void rp_swarm_close_span(struct rp_swarm *swarm) {
    struct rp_pebble *pebbles = rp_pebbles(swarm);
    size_t kept = 0;
    for (size_t i = 0; i < swarm->pebbles.count; i++) {
        if (pebbles[i].fate != RP_ALIVE) continue;
        if (kept < i) pebbles[kept] = pebbles[i];
        struct rp_pebble *pebble = pebbles + kept++;
        refer_to_star(swarm, pebble);
        pebble->t = fmax(0, pebble->t - swarm->span.length);
        pebble->gust_end = fmax(0, pebble->gust_end - swarm->span.length);
        pebble->y[RP_PHI] = wrap_angle(pebble->y[RP_PHI]);
    }
    swarm->pebbles.count = kept;
    rp_array_trim(&swarm->pebbles);
    swarm->in_span = false;
    swarm->reached = swarm->span_end;
    if (!rp_swarm_is_behind(swarm)) {
        rp_path_clear(&swarm->path);
        swarm->reached = 0;
    }
}

#include "pebble_ring.h"

#include "formula.h"

/* Fitted to trajectories in Gaussian bumps. The gusts' part in the speed of an encounter, over their rms: */
#define GUSTS 0.9
/* the distance and the width of the two bands that a body feeds from, in units of `reach`; */
#define BAND 2.0
#define BAND_WIDTH 1.4
/* the time to come round to the body, over that of diffusion along the ring, and the Peclet number that halves it. */
#define MEETING 0.044
#define PECLET 6.0

#define ANOMALIES 12
/* The fit holds while the reach is under this many widths of the ring, or the offset under that many. */
#define SHORT_REACH 0.4
#define CENTRED 0.1
/* Above this barrier it fails in the centre too. */
#define LOW_BARRIER 0.5

static double reach(const struct rp_embryo *embryo) { return cbrt(embryo->q / 3) * sqrt(fmin(embryo->stokes, 1)); }

/* The ring's share of mass in a unit of radius, averaged over the bands and the orbit. */
static double mean_density(const struct rp_pebble_ring *ring, const struct rp_embryo *embryo) {
    const double unit = reach(embryo);
    /* The last term closes the gaps between the points of the orbit. */
    const double variance = square(ring->width) + square(BAND_WIDTH * unit) + square(2 * embryo->e / ANOMALIES);
    const int n = embryo->e > 0 ? ANOMALIES : 1;
    double sum = 0;
    for (int i = 0; i < n; i++) {
        const double swing = embryo->e * cos(M_PI * (i + 0.5) / n);
        for (int side = -1; side <= 1; side += 2)
            sum += (1 + swing) * exp(-0.5 * square(ring->offset + swing + side * BAND * unit) / variance);
    }
    return sum / (2 * n * sqrt(2 * M_PI * variance));
}

/* The body's gravity holds loose pebbles off, as on a horseshoe orbit. */
static double barrier(const struct rp_pebble_ring *ring, const struct rp_embryo *embryo) {
    return square(embryo->stokes) / (1 + square(embryo->stokes)) * square(cbrt(embryo->q / 3) / ring->width);
}

/* In a narrow ring, pebbles nearly keep pace with the body. Shear turns their wandering across the ring into diffusion
 * along it, and the body's offset into a drift. */
static double time_to_meet(const struct rp_pebble_ring *ring, const struct rp_embryo *embryo) {
    const double stokes2 = square(embryo->stokes), length = 2 * M_PI;
    const double along = 2.25 * square(square(ring->width)) * (1 + stokes2) / ring->diffusivity;
    const double peclet = 1.5 * ring->offset * length / along;
    return MEETING * square(length) / along * exp(fmin(barrier(ring, embryo), 100)) / (1 + square(peclet / PECLET));
}

double rp_ring_loss_rate(const struct rp_pebble_ring *ring, struct rp_embryo embryo) {
    const double density = mean_density(ring, &embryo);
    const double circular = circular_velocity(embryo.q, embryo.eta, embryo.stokes);
    const double speed = sqrt(square(circular) + GUSTS * GUSTS * ring->diffusivity / (1 + embryo.stokes));
    /* The fits take the gusts as the eccentricity that gives the same speed. */
    embryo.e = fmax(embryo.e, speed / 0.76);
    /* In the efficiency times the speed of drift, eta cancels. */
    const double sweeping = rp_capture_rate(&embryo) * 2 * embryo.eta * embryo.stokes * density;
    return sweeping / (1 + sweeping * time_to_meet(ring, &embryo));
}

bool rp_is_beyond_ring_fit(const struct rp_pebble_ring *ring, const struct rp_embryo *embryo) {
    const double unit = reach(embryo), offset = fabs(ring->offset);
    const bool feeds = offset < 3 * (ring->width + BAND * unit) + embryo->e;
    const bool off_centre = unit > SHORT_REACH * ring->width && offset > CENTRED * ring->width;
    return feeds && (off_centre || barrier(ring, embryo) > LOW_BARRIER);
}

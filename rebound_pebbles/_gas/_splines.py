"""Smooth curves through a table's rows that do not ring beside a cliff, a kink or a floor."""

import itertools

import numpy as np

#: A row is a corner if the curve bends this many times more there than at the two rows to one side.
_SHARPNESS = 20
#: So is one where the bend grows by this factor three times running: a spline's ripples fade only by 3.7 a row.
_RUNAWAY = 4.5
#: The least change of a logarithmic slope that counts as a corner.
_LEAST_BEND = 0.1
#: A fall by this much in ln Σ from one row to the next, after a corner, leads to a floor.
CLIFF = np.log(1000)


def _ends_smooth_stretch(bends: np.ndarray, least: np.ndarray | float) -> np.ndarray:
    """For each inner row, whether the curve is smooth up to it and then turns sharply."""
    before = np.pad(bends, [(0, 0), (1, 0)], constant_values=np.inf)[:, :-1]
    earlier = np.pad(bends, [(0, 0), (2, 0)])[:, :-2]
    grows = np.pad(bends > _RUNAWAY * before, [(0, 0), (0, 2)])
    runs_away = grows[:, :-2] & grows[:, 1:-1] & grows[:, 2:]
    return (runs_away | (bends > _SHARPNESS * np.maximum(before, earlier))) & (bends > least)


def _corners(x: np.ndarray, y: np.ndarray, logarithmic: bool) -> tuple[np.ndarray, np.ndarray]:
    """The rows at which a smooth stretch ends, and those at which one starts."""
    bends = abs(np.diff(np.diff(y) / np.diff(x)))
    least = np.broadcast_to(_LEAST_BEND * (1 if logarithmic else abs(y[:, 1:-1])), bends.shape)
    ends = _ends_smooth_stretch(bends, least)
    starts = _ends_smooth_stretch(bends[:, ::-1], least[:, ::-1])[:, ::-1]
    return np.pad(ends, [(0, 0), (1, 1)]), np.pad(starts, [(0, 0), (1, 1)])


def _spline_slopes(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    from scipy.interpolate import CubicSpline

    return CubicSpline(x, y, axis=-1)(x, 1)


def _slopes_in_pieces(x: np.ndarray, y: np.ndarray, ends: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """A spline for each stretch between corners. A corner takes the slope of its smooth side."""
    from_inside, from_outside = np.zeros((2, len(x)))
    for first, last in itertools.pairwise([0, *np.flatnonzero(ends | starts), len(x) - 1]):
        piece = _spline_slopes(x[first : last + 1], y[first : last + 1])
        from_outside[first:last], from_inside[first + 1 : last + 1] = piece[:-1], piece[1:]
    from_outside[-1] = from_inside[-1]
    return np.select([ends & starts, ends], [(from_inside + from_outside) / 2, from_inside], from_outside)


def _beside_peak(slopes: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The two rows of each cell that the data rise to and fall from, and in which the spline has a maximum."""
    peaks = (left[:, :-1] > 0) & (slopes[:, :-1] > 0) & (slopes[:, 1:] < 0) & (right[:, 1:] < 0)
    return np.pad(peaks, [(0, 0), (0, 1)]) | np.pad(peaks, [(0, 0), (1, 0)])


def knots_through(x: np.ndarray, y: np.ndarray, *, logarithmic: bool, round_peaks: bool = False) -> np.ndarray:
    """Values and slopes, of shape (times, radii, 2), for `y` of shape (times, radii).

    The slopes are a cubic spline's, limited where the data are monotonic (Hyman 1983). Unlimited, a spline rings
    beside a sharp gap, and each ripple in the pressure would trap pebbles. The limit also flattens a peak
    that lies between two rows of about equal height, unless `round_peaks`.
    """
    slopes = _spline_slopes(x, y)
    ends, starts = _corners(x, y, logarithmic)
    for k in np.flatnonzero((ends | starts).any(axis=1)):
        slopes[k] = _slopes_in_pieces(x, y[k], ends[k], starts[k])
    secants = np.pad(np.diff(y) / np.diff(x), [(0, 0), (1, 1)], mode="edge")
    left, right = secants[:, :-1], secants[:, 1:]
    sign = np.sign(left)
    gentle = 2.9 * np.minimum(abs(left), abs(right))
    monotonic = sign * np.clip(sign * slopes, 0, gentle)
    # A cliff's slope must not throw the curve far past an extremum: here, by a sixth of the value at most.
    widths = np.pad(np.diff(x), 1, mode="edge")
    steepest = (1 if logarithmic else abs(y)) / np.where(slopes * left > 0, widths[1:], widths[:-1])
    at_extremum = np.clip(slopes, np.minimum(left, right), np.maximum(left, right)).clip(-steepest, steepest)
    turns = (left * right < 0) | (round_peaks and _beside_peak(slopes, left, right) & (left > right))
    return np.stack([y, np.where(turns, at_extremum, monotonic)], axis=-1)


def floors(x: np.ndarray, log_density: np.ndarray) -> np.ndarray:
    """The rows that lie at the foot of a cliff, and so only stand in for "no gas"."""
    ends, starts = _corners(x, log_density, logarithmic=True)
    steps = np.diff(log_density)
    cliffs = (abs(steps) > CLIFF) & (ends[:, :-1] | starts[:, 1:])
    at_floor = np.zeros(log_density.shape, bool)
    for k in np.flatnonzero(cliffs.any(axis=1)):
        row = np.r_[np.inf, log_density[k], np.inf]
        for first, stop in itertools.pairwise([0, *np.flatnonzero(cliffs[k]) + 1, len(x)]):
            at_floor[k, first:stop] = log_density[k, first:stop].max() < min(row[first], row[stop + 1])
    # A floor can come to cover a whole snapshot, which then has no cliff.
    return np.isin(log_density, log_density[at_floor])

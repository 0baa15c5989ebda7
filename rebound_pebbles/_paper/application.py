"""What the paper says of the embryo."""

from . import growth
from .common import Job, Quote

SETTINGS = growth.Settings()
#: case: the embryo's Earth masses after so many of pebbles.
_MASSES = {"resonant": {20: 3, 40: 11}, "non-resonant": {20: 1, 40: 3}}


def reproduce(job: Job) -> list[Quote]:
    histories = growth.run(SETTINGS, job.folder, checkpoints=False)
    quotes = [
        Quote(
            f"{growth.CASES[case][1]}: Earth masses after {supplied} of pebbles",
            mass,
            growth.summary_at(histories[case], supplied / SETTINGS.flux)["mass_earth"],
        )
        for case, masses in _MASSES.items()
        for supplied, mass in masses.items()
    ]
    resonant, other = histories["resonant"], histories["non-resonant"]
    behind = [
        time
        for time, a, b in zip(other["time_yr"], resonant["efficiency"], other["efficiency"], strict=False)
        if a <= b
    ]
    return [
        *quotes,
        Quote("in resonance: final mean e", 0.035, growth.summary_at(resonant, SETTINGS.years)["e"]),
        Quote("without migration: mean e", None, float(other["e"].mean()), note="the paper finds it below 0.004"),
        Quote("years after which resonance is always more efficient", 3e4, float(behind[-1])),
    ]

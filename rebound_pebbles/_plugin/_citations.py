"""References for the physics in use."""

from .._native._library import FLUXES, ISOLATIONS
from ._engine import Engine

# key: authors, title, journal, year, volume, page
_REFERENCES = {
    "ReinLiu2012": (
        "Rein, H. and Liu, S.-F.",
        "REBOUND: an open-source multi-purpose N-body code for collisional dynamics",
        "A\\&A", 2012, 537, "A128",
    ),
    "Tamayo2020": (
        "Tamayo, D. and Rein, H. and Shi, P. and Hernandez, D. M.",
        "REBOUNDx: a library for adding conservative and dissipative forces to otherwise symplectic N-body "
        "integrations",
        "MNRAS", 2020, 491, "2885",
    ),
    "LiuOrmel2018": (
        "Liu, B. and Ormel, C. W.",
        "Catching drifting pebbles. I. Enhanced pebble accretion efficiencies for eccentric planets",
        "A\\&A", 2018, 615, "A138",
    ),
    "OrmelLiu2018": (
        "Ormel, C. W. and Liu, B.",
        "Catching drifting pebbles. II. A stochastic equation of motion for pebbles",
        "A\\&A", 2018, 615, "A178",
    ),
    "CresswellNelson2008": (
        "Cresswell, P. and Nelson, R. P.",
        "Three-dimensional simulations of multiple protoplanets embedded in a protostellar disc",
        "A\\&A", 2008, 482, "677",
    ),
    "LambrechtsJohansen2014": (
        "Lambrechts, M. and Johansen, A.",
        "Forming the cores of giant planets from the radial pebble flux in protoplanetary discs",
        "A\\&A", 2014, 572, "A107",
    ),
    "Lambrechts2014": (
        "Lambrechts, M. and Johansen, A. and Morbidelli, A.",
        "Separating gas-giant and ice-giant planets by halting pebble accretion",
        "A\\&A", 2014, 572, "A35",
    ),
    "Bitsch2018": (
        "Bitsch, B. and Morbidelli, A. and Johansen, A. and Lega, E. and Lambrechts, M. and Crida, A.",
        "Pebble-isolation mass: Scaling law and implications for the formation of super-Earths and gas giants",
        "A\\&A", 2018, 612, "A30",
    ),
    "Weidenschilling1977": (
        "Weidenschilling, S. J.",
        "Aerodynamics of solid bodies in the solar nebula",
        "MNRAS", 1977, 180, "57",
    ),
}  # fmt: skip


def _entry(key: str) -> str:
    authors, title, *rest = _REFERENCES[key]
    fields = zip(
        ("author", "title", "journal", "year", "volume", "pages"), (authors, f"{{{title}}}", *rest), strict=True
    )
    return f"@article{{{key},\n" + "".join(f"  {name} = {{{value}}},\n" for name, value in fields) + "}\n"


def for_run(engine: Engine) -> str:
    bodies, numbers = engine.records("bodies"), engine.numbers
    has_pebbles = numbers["next_id"] > 0 or len(engine.records("sources")) > 0
    used = {
        "OrmelLiu2018": bodies["growth.three_dimensional"].any() or (has_pebbles and engine.disk.record["alpha"]),
        "CresswellNelson2008": bodies["migration.damps"].any(),
        "LambrechtsJohansen2014": numbers["supply.kind"] == FLUXES.index("lambrechts_johansen"),
        "Lambrechts2014": ISOLATIONS.index("lambrechts") in bodies["growth.isolation"],
        "Bitsch2018": ISOLATIONS.index("bitsch") in bodies["growth.isolation"],
        "Weidenschilling1977": numbers["used_sizes"],
    }
    return "\n".join(_entry(key) for key in _REFERENCES if used.get(key, True))

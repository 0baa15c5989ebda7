"""References for the physics in use."""

from typing import Any

from .._gas._references import references_of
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
    "YoudinLithwick2007": (
        "Youdin, A. N. and Lithwick, Y.",
        "Particle stirring in turbulent gas disks: Including orbital oscillations",
        "Icarus", 2007, 192, "588",
    ),
    "Duffell2020": (
        "Duffell, P. C.",
        "An empirically derived formula for the shape of planet-induced gaps in protoplanetary disks",
        "ApJ", 2020, 889, "16",
    ),
    "Weidenschilling1977": (
        "Weidenschilling, S. J.",
        "Aerodynamics of solid bodies in the solar nebula",
        "MNRAS", 1977, 180, "57",
    ),
}  # fmt: skip


def _entry(key: str, reference: Any) -> str:
    authors, title, *rest = reference
    fields = zip(
        ("author", "title", "journal", "year", "volume", "pages"), (authors, f"{{{title}}}", *rest), strict=True
    )
    return f"@article{{{key},\n" + "".join(f"  {name} = {{{value}}},\n" for name, value in fields) + "}\n"


def for_run(engine: Engine) -> str:
    numbers = engine.numbers
    has_pebbles = numbers["next_id"] > 0 or len(engine.records("sources")) > 0
    used = {
        "OrmelLiu2018": has_pebbles and (engine.disk.record["alpha"] or engine.disk.record["alpha_radial"]),
        "YoudinLithwick2007": has_pebbles and engine.disk.record["alpha_radial"],
        "Duffell2020": engine.records("bodies")["gap_alpha"].any(),
        "Weidenschilling1977": numbers["used_sizes"],
    }
    cited: dict[str, Any] = {key: reference for key, reference in _REFERENCES.items() if used.get(key, True)}
    fields = ("authors", "title", "journal", "year", "volume", "page")
    references = {each["key"]: each for each in references_of(engine.disk.plain)} | engine.references
    cited |= {key: [reference[field] for field in fields] for key, reference in references.items()}
    return "\n".join(_entry(key, reference) for key, reference in cited.items())

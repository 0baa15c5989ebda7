"""The papers behind each kind of disk."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._disk import Disk

_FIELDS = ("key", "authors", "title", "journal", "year", "volume", "page")
_PAPERS = {
    "self_similar": (
        "LyndenBellPringle1974", "Lynden-Bell, D. and Pringle, J. E.",
        "The evolution of viscous discs and the origin of the nebular variables",
        "MNRAS", "1974", "168", "603",
    ),
    "ida": (
        "Ida2016", "Ida, S. and Guillot, T. and Morbidelli, A.",
        "The radial dependence of pebble accretion rates: A source of diversity in planetary systems. "
        "I. Analytical formulation",
        "A\\&A", "2016", "591", "A72",
    ),
    "liu": (
        "Liu2019", "Liu, B. and Lambrechts, M. and Johansen, A. and Liu, F.",
        "Super-Earth masses sculpted by pebble isolation around stars of different masses",
        "A\\&A", "2019", "632", "A7",
    ),
    "dustpy": (
        "StammlerBirnstiel2022", "Stammler, S. M. and Birnstiel, T.",
        "DustPy: A Python Package for Dust Evolution in Protoplanetary Disks",
        "ApJ", "2022", "935", "35",
    ),
}  # fmt: skip
_PAPERS["irradiation"] = _PAPERS["ida"]


def references_to(*sources: str | None) -> list[dict[str, str]]:
    return [dict(zip(_FIELDS, _PAPERS[source], strict=True)) for source in sources if source in _PAPERS]


def references_of(disk: "Disk") -> list[dict[str, str]]:
    model, table = disk._model, disk._table
    return references_to(model.heating or model.kind if model else table.origin if table else None)

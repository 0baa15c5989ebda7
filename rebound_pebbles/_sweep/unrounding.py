"""Checks a sweep's row that has a checksum and no more of a seal, as in format 1, after a spreadsheet has rounded it.

The inputs' lost digits are those of the planned case, but for their last bits. The error's are searched for.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from .._tables import guarded, sealed
from .outcomes import Row

#: Enough for a number of 13 digits, and so few that a changed row passes once in 10^5 times.
_MOST_NEIGHBOURS, _MOST_TRIALS = 5000, 40_000
#: With more, as below 15 digits, the trials end before they have covered what another machine may have written.
_FEW_NEIGHBOURS = 200
_MEASURED = ("value", "error")


def _neighbours(cell: str) -> list[float]:
    """The numbers that are shown as `cell`, nearest first. Only itself, if there are too many."""
    shown = sealed.number_in(cell)
    count = 2 * sealed.rounding_of(cell) / math.ulp(shown) + 4 if math.isfinite(shown) else math.inf
    steps = range(1, int(count)) if count < _MOST_NEIGHBOURS else ()
    return [shown, *(shown + sign * step * math.ulp(shown) for step in steps for sign in (1, -1))]


def _spellings(name: str, row: Mapping[str, str], kind: type | None, planned: Row) -> list[str]:
    cell = row[name]
    if kind not in (int, float) or not math.isfinite(number := sealed.number_in(cell)):
        options = [cell, cell.strip()] if kind else [cell, guarded(sealed.text_in(cell)), guarded(cell)]
    elif name in _MEASURED:
        hits, n = (sealed.number_in(row[count]) for count in ("hits", "n"))
        counted = [hits / n] if name == "value" and n and sealed.shows(cell, hits / n) else []
        options = list(map(str, counted + (_neighbours(cell) if not counted or row["method"] == "local" else [])))
    elif planned.get(name) is not None and sealed.shows(cell, planned[name]):
        options = [str(planned[name])]
    else:
        options = [cell if kind is int and cell.isdigit() else str(kind(number))]
    return list(dict.fromkeys(options))


def _on_other_machines(cell: str, planned: object) -> list[str]:
    """Machines differ in the last bits of a computed number, such as a cube root. A typed one has few digits."""
    if not isinstance(planned, float) or not sealed.shows(cell, planned) or float(f"{planned:.12g}") == planned:
        return []
    return [str(planned + step * math.ulp(planned)) for step in (1, -1, 2, -2)]


def _trials(row: Mapping[str, str], kinds: Mapping[str, type], planned: Row) -> Iterator[tuple[str, ...]]:
    """Rows that are shown as `row`, those first that differ from the planned case in the fewest cells."""
    options = {name: _spellings(name, row, kinds.get(name), planned) for name in row}
    others = {name: found for name in row if (found := _on_other_machines(row[name], planned.get(name)))}
    for count in range(len(others) + 1):
        for names in itertools.combinations(others, count):
            yield from itertools.product(*(options | {name: others[name] for name in names}).values())


def as_written(row: Mapping[str, str], seal: str, kinds: Mapping[str, type], plans: Sequence[Row]) -> Row | None:
    """The cells that give the checksum `seal`. `plans` are the cases that the row may be from."""
    if sealed.checksum(row.values()) == seal:
        return dict(row)
    for planned in [*plans, {}]:
        for cells in itertools.islice(_trials(row, kinds, planned), _MOST_TRIALS):
            if sealed.checksum(cells) == seal:
                return dict(zip(row, cells, strict=True))
    return None


def is_beyond_checking(row: Mapping[str, str], plans: Sequence[Row]) -> bool:
    """Whether rounding, and no other change, may be why `as_written` found nothing."""
    saved_again = row["hill_radii_inside"] != str(sealed.number_in(row["hill_radii_inside"]))
    return saved_again and (not plans or not 1 < len(_neighbours(row["error"])) <= _FEW_NEIGHBOURS)

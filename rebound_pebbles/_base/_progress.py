"""The progress bar."""

import contextlib
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress_bar(total: float | None, unit: str, *, enabled: bool = True) -> Iterator[Callable[[float], object]]:
    """Yields a function that advances the bar by some amount. It shows only if standard error is a terminal."""
    if not enabled:
        yield lambda amount: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=f" {unit}", unit_scale=True, disable=None, leave=False) as bar:
        yield lambda amount: bar.update(min(amount, total - bar.n) if total else amount)

"""The command line. Each command is a module with `add_arguments` and `run`."""

import argparse
import functools
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .._version import __version__
from . import efficiency, embryo, formula, grow, paper, sweep
from ._options import PROGRAM, say

_COMMANDS = (efficiency, formula, sweep, grow, embryo, paper)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)
        # Otherwise -1e-3 is taken for a flag, and the error does not say that it is negative.
        self._negative_number_matcher = re.compile(r"^-(\.?\d|inf)")

    def error(self, message: str) -> NoReturn:
        say("error", message)
        raise SystemExit(2)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0, 1 for an error, or 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that cannot show ± or a label must not cost the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _Parser(prog=PROGRAM, description="Pebble accretion, measured from trajectories or by formula.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True)
    for module in _COMMANDS:
        summary = (module.__doc__ or "").splitlines()[0]
        command = commands.add_parser(module.__name__.rpartition(".")[2], help=summary, description=module.__doc__)
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print the result as JSON")
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    try:
        with warnings.catch_warnings():
            say_once = functools.cache(say)
            warnings.showwarning = lambda message, *_, **__: say_once("warning", str(message))
            status = int(options.run(options) or 0)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        say("error", "interrupted")
        return 130
    except BrokenPipeError:
        # The reader has all that it wanted. Python would complain again as it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, OSError, RuntimeError, MemoryError, ImportError) as error:
        say("error", error)
        return 1

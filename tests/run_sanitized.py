"""Runs the tests under AddressSanitizer and UndefinedBehaviorSanitizer, with GCC on Linux.

    python tests/run_sanitized.py [pytest arguments]

It works on a temporary copy of the project, leaves out the tests marked `unsanitized`, and fails
on any report, also one from a subprocess that a test expects to fail.
"""

import argparse
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from building import ROOT, build_library, copy_project

FLAGS = [
    "-O1",
    "-g1",
    "-fno-omit-frame-pointer",
    "-fsanitize=address,undefined,float-cast-overflow",
    "-fno-sanitize-recover=all",
]
# GCC's shared libubsan ignores log_path when libasan is loaded too; a private copy does not.
LINK_FLAGS = ["-static-libubsan", "-Wl,--exclude-libs,libubsan.a"]


def runtime(name):
    path = subprocess.check_output(["gcc", f"-print-file-name={name}"], text=True).strip()
    if not Path(path).is_absolute():
        sys.exit(f"gcc has no {name}: install it with the system's package manager")
    return path


def sanitized_environment(project, log):
    return os.environ | {
        # Without libstdc++ from the start, ASan aborts at the first C++ exception in Matplotlib or Numba.
        "LD_PRELOAD": f"{runtime('libasan.so')} {runtime('libstdc++.so.6')}",
        # Python never frees all its memory, and the library copes with a failed malloc.
        "ASAN_OPTIONS": f"log_path={log}:detect_leaks=0:allocator_may_return_null=1:malloc_context_size=8",
        "UBSAN_OPTIONS": f"log_path={log}-undefined:print_stacktrace=1",
        # Python's own pools would hide overruns of ctypes buffers.
        "PYTHONMALLOC": "malloc",
        "PYTHONPATH": str(project),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("-m", dest="marks", default="not slow", help="the marks to select, as for pytest")
    options, others = parser.parse_known_args()
    marks = f"({options.marks}) and not unsanitized" if options.marks else "not unsanitized"

    with tempfile.TemporaryDirectory(prefix="sanitized-") as scratch:
        project = copy_project(Path(scratch, "project"))
        library = project / "rebound_pebbles" / f"librebound_pebbles{sysconfig.get_config_var('EXT_SUFFIX')}"
        build_library(project, library, ["gcc"], FLAGS, LINK_FLAGS)
        environment = sanitized_environment(project, Path(scratch, "report"))

        # From outside the copy, as a test's subprocess would, where an editable install competes with it.
        probe = [sys.executable, "-c", "import rebound_pebbles; print(rebound_pebbles.get_library())"]
        loaded = subprocess.run(probe, cwd=scratch, env=environment, stdout=subprocess.PIPE, text=True).stdout.strip()
        if loaded == str(library):
            # An absolute path to a test would lead back to the unsanitized package.
            arguments = [each.removeprefix(f"{ROOT}{os.sep}") for each in others]
            command = [sys.executable, "-m", "pytest", "-m", marks, *arguments]
            status = subprocess.run(command, cwd=project, env=environment).returncode
        else:
            print(f"Python loaded {loaded or 'nothing'} in place of {library}", file=sys.stderr)
            status = 1

        logs = [path.read_text(errors="replace") for path in sorted(Path(scratch).glob("report*"))]
    reports = [log for log in logs if any("failed to allocate" not in line for line in log.splitlines())]
    print(*reports, f"Sanitizer reports: {len(reports)}", sep="\n", file=sys.stderr)
    return 1 if reports or status else 0


if __name__ == "__main__":
    sys.exit(main())

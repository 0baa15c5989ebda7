"""Feeds damaged tables to the readers, under caps on time and memory: python fuzz_tables.py SEED COUNT FOLDER.

Each must give finite values, or a ValueError of one line that names the file. After a failure the file is in FOLDER.
"""

import math
import random
import resource
import signal
import sys
import warnings
from pathlib import Path

from rebound_pebbles import Disk
from rebound_pebbles._sweep._cases import read_cases
from rebound_pebbles._sweep.results import _opened, _read_outcomes

SECONDS_A_FILE, BYTES = 10, 2 * 10**9
CASES = [
    'Title\n# note\nlabel,mass [Mearth],stokes,e,n,seed,method\n"a, b",0.1,1d-2,0,100,5,hybrid\nc,1,0.1,0.03,,,\n',
    "q;eta;St;inc\n-;-;-;deg\n3e-7;0,001;0,01;1,5\n3e-6;0,002;0,1;0\n",
    "# mass a headwind\n# [Mjup] [au] [m/s]\n1e-3 1 30 # first\n2e-3\t2\t50\n",
]
DISKS = [
    "t [yr],r [au],sigma [g/cm^2],H [au],v_r [m/s]\n0,1,9,.1,-1\n0,2,8,.2,-1\n5,1,7,.1,0\n5,2,6,.2,1\n",
    "|  r| sigma|   T|\n|  d|     d|   d|\n| AU| g/cm2|   K|\n   1      8  280\n   2      4  200\n",
    "# 1: r [au]\n# 2: log10(sigma) [g/cm2]\n# 3: H [au]\n3\n1 3 0.03\n2 2.5 0.08\n4 2 0.2\n",
    "r  sigma H/r\n-- ----- ----\n 1     8 0.03\n 2     4 0.04\n",
    "# r sigma h/r\n1 8 0.03\n2 4 0.04\n4 2 0.05\n",
]
SAMPLES = [Path(__file__).parents[1] / "samples" / f"sweep-format-{name}.csv" for name in ("1", "2-sealed")]
RESULTS = [sample.read_text(encoding="utf-8") for sample in SAMPLES]
PIECES = [
    *"\"'#%!,;|\t \n\r\0[]()/_-+.019edé\xa0\u2028−²",
    *["1e308", "1e-320", "1e999", "nan", "1,000", "9" * 30, "mass", "time", " in ", "au", "pc9", "---", "\n# ", '""'],
]


def damaged(text, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 2, 10])
        piece = rng.choice([rng.choice(PIECES), rng.choice(PIECES), "", text[rng.randrange(len(text) + 1) :][:40]])
        # Long runs find patterns and searches that take quadratic time.
        text = text[:start] + piece * (rng.choice([30, 900, 45_000]) if rng.random() < 0.02 else 1) + text[end:]
    data = text[:2_000_000].encode(rng.choice(["utf-8"] * 6 + ["utf-16", "utf-16-be", "cp1252"]), "replace")
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


def check_cases(path):
    for case in read_cases(path).given:
        assert all(isinstance(value, str) or math.isfinite(value) for value in case.values())


def check_results(path):
    known = {key: outcome for sample in SAMPLES for key, outcome in _read_outcomes(_opened(sample), [])[0].items()}
    assert all(known[key] == outcome for key, outcome in _read_outcomes(_opened(path), [])[0].items())


def main(seed, count, folder):
    if sys.platform == "linux":
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (in_use + BYTES, resource.getrlimit(resource.RLIMIT_AS)[1]))
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", UserWarning)
    rng, path, accepted = random.Random(seed), folder / "fuzzed.csv", 0
    for _ in range(count):
        check, samples = rng.choice([(check_cases, CASES), (Disk.from_file, DISKS)] * 2 + [(check_results, RESULTS)])
        path.write_bytes(damaged(rng.choice(samples), rng))
        signal.setitimer(signal.ITIMER_PROF, SECONDS_A_FILE)
        try:
            check(path)
            accepted += 1
        except ValueError as error:
            if not (str(error).startswith(str(path)) and "\n" not in str(error) and len(str(error)) < 1000):
                raise
    print(accepted)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))

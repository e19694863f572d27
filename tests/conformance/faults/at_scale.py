"""Faults of `correct/vectorised.py` that only a large case can show.

Each row is a site, its slips, the limits that a default run must expose, those that `--large` must,
and the series of the ladder that is made to do so.
"""

from dataclasses import dataclass

from tests.conformance.correct.vectorised import Engine


@dataclass(frozen=True)
class FaultAtScale:
    site: str
    slip: str
    at: int
    series: str
    kind: str
    large: bool

    def __str__(self):
        return f"{self.site}-{self.slip}-{self.at}-{self.kind}".replace(" ", "-")

    def candidate(self, *inputs):
        """It has the fault on one kind of data only, and returns no graph."""
        samples = inputs[0]
        is_whole = not (samples % 1).any()
        is_binary = is_whole and samples.min() >= 0 and samples.max() <= 1
        kind = "01" if is_binary else "integer" if is_whole else "real"
        engine = Engine(self.site, self.slip, self.at) if kind == self.kind else Engine()
        return engine(*inputs)[0], None


def up_to(most, least=8):
    return [2**k for k in range(3, 33) if least <= 2**k <= most]


BOTH, NUMBERS, REAL, WHOLE = "01 real", "integer real", "real", "integer"
LOOP, COUNTER = "capped tiled short", "wrapped signed saturated"
ALL, WIDE, TALL = up_to(1024), [4096, 32_768, 65_536], [2048, 4096]

# fmt: off
_TABLE = [
    ("rounds", "capped", REAL, [10], [11], "tree"),
    ("sets", "capped", BOTH, ALL, TALL, "tree"),
    ("rounds", "capped", BOTH, range(4, 10), [], "tree"),
    ("active sets", "capped", REAL, up_to(512), [], "tree"),
    ("active sets", "capped", "01", up_to(128), [512], "tree"),
    ("distance", "capped", "01", ALL, [], "neighbours"),
    ("distance", "capped", REAL, up_to(256), [1024], "neighbours"),
    ("levels", LOOP, BOTH, ALL, [4096], "levels"),
    ("samples", "wrapped", BOTH, [256, 1024], [65_536], "samples"),
    ("E", LOOP, BOTH, ALL, TALL, "tree"),
    ("|E|", "wrapped saturated", BOTH, ALL, TALL, "rows tall"),
    ("graph row", LOOP, BOTH, ALL, TALL, "tree"),
    ("row index", "wrapped", BOTH, ALL, TALL, "tree"),
    ("edges", "capped", BOTH, [1024, 65_536], [2**20], "tree"),
    ("out-degree", f"{LOOP} wrapped saturated", BOTH, up_to(512), [1024, 2048], "tree"),
    ("in-degree", f"{LOOP} wrapped saturated", BOTH, up_to(512), [1024, 2048], "tree"),
    ("envelope sum", f"{LOOP} padded", BOTH, up_to(1024), [2048], "tree rows neighbours"),
    ("envelope sum", COUNTER, BOTH, up_to(1024), [], "tree rows neighbours"),
    ("envelope sum", "float16 float32", REAL, [64, 1024], [4096], "tree rows neighbours"),
    ("envelope columns", LOOP, BOTH, ALL, [4096], "columns wide"),
    ("column sum", f"{LOOP} padded", BOTH, ALL, TALL, "rows tall"),
    ("column sum", COUNTER, BOTH, up_to(512), [2048], "rows tall"),
    ("column sum", "float16 float32", REAL, [64, 1024], [4096], "rows tall"),
    ("column sum", "float16", "01", [], [4096], "rows"),
    ("column sum", COUNTER, NUMBERS, [32_768, 65_536], [], "counts"),
    ("row sum", f"{LOOP} padded", BOTH, ALL, WIDE, "columns wide alike"),
    ("packed columns", LOOP, BOTH, ALL, WIDE, "columns wide alike"),
    ("row sum", COUNTER, BOTH, ALL, WIDE, "columns wide dense"),
    ("row sum", "float16 float32", REAL, [64, 1024], [65_536], "columns wide"),
    ("row sum", "float16", "01", [2048], [], "dense"),
    ("threshold", "float16 float32", "01", [64, 256], [], "near-ties"),
    ("row sum", "float32", WHOLE, [64], [], "counts big-sums"),
    ("row sum", COUNTER, NUMBERS, [32_768, 65_536, 2**31, 2**32], [], "counts big-sums"),
    ("lead", "signed", BOTH, up_to(512), [32_768], "columns wide"),
    ("entry", COUNTER, NUMBERS, [128, 256, 32_768, 65_536], [], "counts signed"),
    ("entry", "float16 float32", REAL, [64, 1024], [65_536], "columns"),
    ("cell", "wrapped", BOTH, [4096, 32_768, 65_536, 2**18], [2**20], "square"),
    ("Q", LOOP, BOTH, ALL, WIDE, "columns"),
    ("|Q|", "wrapped signed", BOTH, [128, 256], [], "columns"),
    ("|Q′|", "wrapped saturated", BOTH, ALL, WIDE, "columns dense"),
    ("column index", "wrapped", BOTH, ALL, WIDE, "columns"),
    ("j", LOOP, BOTH, ALL, WIDE, "columns wide"),
    ("distinct sums", "capped", NUMBERS, ALL, [4096], "sums"),
    ("scanned sets", "capped", BOTH, ALL, [], "sets"),
    ("scanned sets", "capped", REAL, [], WIDE, "sets"),
    ("c", "wrapped saturated", REAL, ALL, WIDE, "c"),
    ("c", "wrapped saturated", "01", up_to(64), [], "c"),
    ("gamma", "wrapped", BOTH, ALL, WIDE, "gamma"),
    ("gamma", "saturated", BOTH, ALL, [4096, 32_768], "gamma"),
    ("sparse", "path", BOTH, [8, 64], [], "sparse"),
]
# fmt: on

AT_SCALE = [
    FaultAtScale(site, slip, at, series, kind, large=at in large)
    for site, slips, kinds, default, large, series in _TABLE
    for slip in slips.split()
    for kind in kinds.split()
    for at in (*default, *large)
]

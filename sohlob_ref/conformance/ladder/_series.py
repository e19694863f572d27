"""The large cases: a series of rungs for each quantity that fast code might cap, pack or narrow.

Sizes lie on the powers of 2 and a little past them, where they fill no tile or word.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from sohlob_ref.conformance._case import Case
from sohlob_ref.conformance.cases import Sketch, stored
from sohlob_ref.conformance.ladder._design import BINARY, REAL, Design, Entries
from sohlob_ref.conformance.reference import is_power
from sohlob_ref.model import ceil_log2


@dataclass(frozen=True, eq=False)
class Rung:
    """`source` is a design, a sketch, or a vector with the times to repeat its rows and columns.

    A rung is tried if the candidate kept up with the rung `after`; a `large` one only on demand.
    One that `repeats` is then sent again among other cases, to show state that is carried over.
    """

    name: str
    source: Design | Sketch | tuple[Case, int]
    after: str | None
    large: bool
    repeats: bool = False


def _tree(n: int, data: Entries) -> Design:
    """Depth, the numbers of sets and active sets, and degrees that hang on every edge."""
    return Design(n, 24, data, rounds=n, sums=1)


def _rows(n: int, data: Entries) -> Design:
    """|E|, the sizes of neighbours, and the column sums over them."""
    return Design(n, 43, data, rho=0.4117, rounds=2)


def _columns(d: int, data: Entries) -> Design:
    """|Q|, |Q′| and row sums. The widest cases have few rows, to keep them small."""
    if d > 5000:
        return _dense(d, data)
    return Design(23, d, data, rho=0.5317, rounds=2, density=0.5 if d < 200 else 0.8)


def _alike(d: int, data: Entries) -> Design:
    """Q is the only scanned set, so its last column differs from row to row like any other."""
    return Design(31, d, data, rho=1.1017, rounds=1, sums=1)


def _dense(d: int, data: Entries) -> Design:
    """Even the pivot's sum is close to |Q|."""
    density = min(0.95, 1 - 3 / math.sqrt(d))  # The rest is room for a lead.
    return Design(15, d, data, rho=0.8317, rounds=1, sums=4, density=density)


def _square(n: int, data: Entries) -> Design:
    """Both at once, with two levels that give different envelopes."""
    levels = [(0.5, 0.45), (0.6, 0.35)]
    return Design(n, n, data, rho=0.6117, gamma=1.5, lambda1=0.7, levels=levels)


def _deep_square(n: int, data: Entries) -> Design:
    return Design(n, n, data, rounds=n, sums=1)


def _ties(n: int, data: Entries) -> Design:
    """Sizes that fill their tiles, with sums exactly on the thresholds."""
    return Design(n, n, data, rho=0.5, gamma=1, rounds=1, ties=True)


def _envelope_ties(m: int, data: Entries) -> Design:
    """Two sets of m rows, whose sums lie exactly on the bounds of Envelope."""
    return Design(2 * m + 1, m + 8, data, 0.5, levels=[(0.5, 0.25)], rounds=2, sums=1, ties=True)


def _size_ties(m: int, data: Entries) -> Design:
    """Two sets of m rows, which is just not large."""
    return replace(_envelope_ties(m, data), rho=math.sqrt(m) / 8)


def _near_ties(d: int, data: Entries) -> Design:
    """A threshold just below a whole number, which it equals in single precision."""
    threshold = d // 8 + 4 - 5.3e-9 * d
    return Design(d, d, data, rho=threshold / (2 * math.sqrt(d)), rounds=1, sums=1)


def _gamma_ties(size: int, data: Entries) -> Design:
    """Scanned sets of exactly γ columns, and of one fewer."""
    return Design(3 * size, 3 * size, data, rho=0.6117, gamma=size, rounds=1, sums=4)


def _gamma_fractions(size: int, data: Entries) -> Design:
    return replace(_gamma_ties(size, data), gamma=size + 0.25)


def _uneven(n: int, data: Entries) -> Design:
    """Inherited edges make neighbours of unequal sizes, and three levels disagree on them."""
    levels = [(0.4, 0.15), (0.5, 0.4), (0.65, 0.25)]
    return Design(n, n // 2, data, rho=0.3517, gamma=3, lambda1=0.8, levels=levels, rounds=n)


def _tall(n: int, data: Entries) -> Design:
    """Enough columns for 0/1 rows to single out a scanned set, and a c_max that matters."""
    return Design(n, 135, data, rho=0.3717, lambda1=0.55, rounds=1, sums=8)


def _wide(d: int, data: Entries) -> Design:
    return Design(70, d, data, rho=0.3717, lambda1=0.55, rounds=2, sums=8)


def _neighbours(n: int, data: Entries) -> Design:
    """In the last round the two active sets are at opposite ends of the partition."""
    return replace(_tree(n, data), hollow=True)


def _levels(count: int, data: Entries) -> Design:
    """Only the last level, which is also the highest, scans the first set."""
    others = [(0.4 + 0.02 * l / count, 0.35) for l in range(count - 1)]
    return Design(11, 8, data, rho=0.2917, levels=[*others, (0.64, 0.35)], rounds=2, sums=1)


def _samples(count: int, data: Entries) -> Design:
    return Design(7, 8, data, sums=1, samples=count)


def _c(c: int, data: Entries) -> Design:
    """c_max, and sets that only the last values of c give."""
    if data.whole:  # A lead of whole numbers needs many columns to stay within its own set.
        return Design(263, 400, data, rho=math.sqrt(263) / (2 * c + 0.7), rounds=1)
    return Design(15, 7, data, rho=math.sqrt(15 / 2) / (2 * c + 0.7), lambda1=0.5, rounds=1)


def _sums(count: int, data: Entries) -> Design:
    """Distinct column sums, each of which gives a few sets of its own."""
    entries = Entries(0, 4 * count, whole=data.whole)
    return Design(31, count, entries, rho=0.6717, rounds=1, sums=count)


def _sets(count: int, data: Entries) -> Design:
    """About `count` distinct scanned sets, from many values of c."""
    sums = math.ceil(2 * math.sqrt(count))
    if data.whole:
        return Design(135, 8 * sums, data, rho=0.1317, rounds=1, sums=sums)
    if count > 2000:  # Among so many overlapping sets, some lead would come close to a threshold.
        d = count // 14
        return Design(31, d, Entries(0, d // 42, whole=False), rho=0.1017, rounds=1, sums=d)
    return Design(63, sums, data, rho=2.1 / sums, rounds=1, sums=sums)


def _gamma(gamma: int, data: Entries) -> Design:
    """Sets that are a little too small for γ, and would give edges."""
    return Design(15, gamma + gamma // 16, data, rho=0.8317, gamma=gamma, rounds=1, sums=4)


def _sparse(share: int, data: Entries) -> Design:
    """One cell in `share` is observed."""
    return Design(135, 263, data, rho=1.1017 / math.sqrt(share), lambda1=1 / share, rounds=2)


def _stored(count: int, data: Entries) -> Design:
    """Sparse samples with over `count` entries that are not 0. Many rows would make it too long."""
    entries = replace(data, sparse=True)
    design = Design(31, count * 24 // 31, entries, rho=0.2317, lambda1=1 / 24, rounds=1, sums=1)
    return replace(design, density=entries.step / 2)


def _sparse_square(n: int, data: Entries) -> Design:
    """Sparse samples in every part of a run: envelopes, many scanned sets and three rounds."""
    return Design(n, n + 8, replace(data, sparse=True), rho=0.1417, lambda1=1 / 30, sums=4)


def _gaps(d: int, data: Entries) -> Design:
    """The entries of a sparse row lie at its two ends."""
    entries = replace(data, sparse=True, layout="parted")
    return Design(8, d, entries, rho=0.1117, lambda1=1 / 24, rounds=1, sums=4, density=0.3)


def _empty_rows(n: int, data: Entries) -> Design:
    """Half of the rows are empty, and they follow each other."""
    entries = replace(data, sparse=True, layout="parted")
    return Design(n, 43, entries, rho=0.1317, lambda1=1 / 43, rounds=1, sums=1)


def _column_runs(n: int, data: Entries) -> Design:
    """Unbroken runs of ones down the columns of a set and of its neighbours."""
    return Design(n, 135, replace(data, layout="unbroken"), rho=0.3717, rounds=2, sums=8)


def _row_runs(d: int, data: Entries) -> Design:
    density = min(0.93, 1 - 2 / math.sqrt(d))  # The rest is room for a lead.
    return replace(_dense(d, replace(data, layout="unbroken")), sums=1, density=density)


def _edge_runs(n: int, data: Entries) -> Design:
    return replace(_tree(n, replace(data, layout="unbroken")), rounds=2)


def _counts(most: int, data: Entries) -> Design:
    """Entries from 0 up to `most`, and sums 263 times as large."""
    return Design(70, 263, Entries(0, most, data.whole), rho=1.1017, rounds=2, density=0.8)


def _signed(most: int, data: Entries) -> Design:
    return replace(_counts(most, data), entries=Entries(-most, most, data.whole), density=0.3)


def _big_sums(d: int, data: Entries) -> Design:
    """Row sums beyond 2³¹ and 2³²."""
    return Design(47, d, Entries(0, 2**22, data.whole), rho=1.4317, rounds=1, sums=2, density=0.97)


_BINARY, _REAL = {"01": BINARY}, {"real": REAL}
_BOTH = _BINARY | _REAL
_NUMBERS = {"integer": BINARY, "real": REAL}  # These series choose their own range.
_Series = tuple[Callable[[int, Entries], Design], dict[str, Entries], Sequence[int], Sequence[int]]

# The design, the kinds of data, the sizes of a default run, and those that --large adds.
_SERIES: list[_Series] = [
    (_tree, _BINARY, (33, 64, 131, 263, 521, 1031), (4100,)),
    (_tree, _REAL, (33, 64, 131, 263, 521, 1031, 2605), (4100,)),
    (_rows, _BOTH, (37, 67, 128, 270, 512, 1030), (2070, 4100)),
    (_columns, _BOTH, (37, 67, 128, 270, 512, 1030), (2070, 4100, 33_000, 70_000)),
    (_alike, _BINARY, (33, 129, 513, 1025), (4097, 65_537)),
    (_dense, _BOTH, (63, 300, 1200, 4500), ()),
    (_square, _BOTH, (19, 35, 67, 135, 263, 521), (1030,)),
    (_deep_square, _BOTH, (19, 70, 128, 270), (530,)),
    (_ties, _BOTH, (16, 64, 256), (1024,)),
    (_tall, _BOTH, (21, 65, 257, 1030), ()),
    (_wide, _BOTH, (21, 65, 257, 1030), (4100,)),
    (_neighbours, _BINARY, (39, 159, 639, 2559), ()),
    (_neighbours, _REAL, (39, 159, 639), (2559,)),
    (_levels, _BOTH, (9, 70, 1030), (4100,)),
    (_samples, _BOTH, (258, 1026), (65_538,)),
    (_c, _REAL, (40, 270, 1100), (4200, 70_000)),
    (_sums, _NUMBERS, (35, 330, 1300), (5200,)),
    (_sets, _REAL, (70, 300, 1100), (4200, 70_000)),
    (_gamma, _BOTH, (35, 263, 1700), (7000, 65_600)),
    (_big_sums, _NUMBERS, (45, 270, 600, 1100), ()),
]
# These are no small cases even at their first size, so they wait for a square.
_AFTER_A_SQUARE: list[_Series] = [
    (_c, _BINARY, (70,), ()),
    (_sets, _BINARY, (300, 1500), ()),
    (_envelope_ties, _BOTH, (64, 256), ()),
    (_size_ties, _BOTH, (64,), (256,)),
    (_near_ties, _BINARY, (67, 263), ()),
    (_gamma_ties, _BOTH, (24, 88), ()),
    (_gamma_fractions, _BOTH, (24, 88), ()),
    (_uneven, _BOTH, (150, 270), (530,)),
    (_sparse, _BOTH, (20, 130), ()),
    (_stored, _BOTH, (300, 1200, 4700, 69_000), (150_000,)),
    (_sparse_square, _BOTH, (135, 300), (1030,)),
    (_gaps, _BINARY, (330, 4500, 72_000), ()),
    (_gaps, _REAL, (330, 4500), (72_000,)),
    (_empty_rows, _BINARY, (135, 600), (2070,)),
    (_column_runs, _BINARY, (70, 700), (2070,)),
    (_row_runs, _BINARY, (300, 1200, 4700, 19_000), (75_000,)),
    (_edge_runs, _BINARY, (135, 1100), (4100,)),
    (_counts, _NUMBERS, (3, 255, 500, 1000, 40_000, 70_000), ()),
    (_signed, _NUMBERS, (1, 127, 40_000), ()),
]
_GATE = "square-135-real"
_MIDWAY = 1400
_MOST_REPEATED_CELLS = 100_000
_REPEATED = (_tree, _rows, _columns, _dense, _square, _sparse_square)

# Every vector that stays small enough is enlarged to 64 × 64. Those named here expose most faults.
_MOST_ENLARGED_CELLS = 110_000
_ENLARGED_FURTHER: dict[int, tuple[str, ...]] = {
    256: (
        "envelopes-by-size", "c-doubling", "c-range-kept-sets",
        "lower-kept-whole", "gamma-floor", "row-sample-single",
    ),
    1024: ("upper-kept-whole", "envelope-sample-transposed"),
}  # fmt: skip


@cache
def ladder() -> tuple[Rung, ...]:
    """Every rung, in the order of the climb, which does what matters most first.

    The series rise together to about 1,030. Then come the rungs that waited, and then the rest.
    """
    rising = [pair for series in _SERIES for pair in _rungs(*series, after=None)]
    waiting = [rung for series in _AFTER_A_SQUARE for _, rung in _rungs(*series, after=_GATE)]
    placed = rising + [(_MIDWAY, rung) for rung in (*_enlarged(64, _GATE), *waiting)]
    placed += [(2 * _MIDWAY, rung) for rung in _enlarged(256, "square-263-real")]
    placed += [(2 * _MIDWAY, rung) for rung in _enlarged(1024, None)]
    return tuple(rung for _, rung in sorted(placed, key=lambda pair: (pair[1].large, pair[0])))


def _rungs(
    design: Callable[[int, Entries], Design],
    kinds: dict[str, Entries],
    sizes: Sequence[int],
    large_sizes: Sequence[int],
    after: str | None,
) -> Iterator[tuple[int, Rung]]:
    series = design.__name__.strip("_").replace("_", "-")
    for kind, data in kinds.items():
        below = after
        for size in (*sizes, *large_sizes):
            name, source = f"{series}-{size}-{kind}", design(size, data)
            place = max(size, source.n * source.d // 150)  # A large square is a long request.
            repeats = design in _REPEATED and source.n * source.d <= _MOST_REPEATED_CELLS
            yield place, Rung(name, source, below, size in large_sizes, repeats)
            below = name


def _enlarged(side: int, after: str | None) -> Iterator[Rung]:
    for vector in stored("sohlob"):
        r = _repeats(vector, side)
        is_small = math.prod(vector.shape) * r * r <= _MOST_ENLARGED_CELLS
        if is_small if side == 64 else vector.name in _ENLARGED_FURTHER[side]:
            yield Rung(f"enlarged-{side}-{vector.name}", (vector, r), after, large=side > 256)


def _repeats(vector: Case, side: int) -> int:
    """The least r that gives `side` rows and columns. Only a power of 4 keeps a tie exact."""
    r = math.ceil(side / min(vector.shape))
    may_tie = is_power(vector.inputs["rho"], 2) and is_power(vector.inputs["lambda1"], 4)
    return int(4 ** math.ceil(ceil_log2(r) / 2)) if may_tie else r

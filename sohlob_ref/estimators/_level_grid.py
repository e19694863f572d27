"""The grid of levels of Remark 3.4."""

import math
from collections.abc import Sequence
from typing import overload

from sohlob_ref.model import Level, ceil_log2, whole


class LevelGrid(Sequence[Level]):
    """Every threshold 0, 1/(nd), …, 1 with every tolerance ½, ¼, …, 2^−⌈log₂ nd⌉ (Remark 3.4).

    Levels are made when asked for: a 1,000 × 1,000 matrix has 20 million. An estimator that is
    given the grid does go through all of them.
    """

    def __init__(self, n: int, d: int) -> None:
        self._cells = whole("n", n) * whole("d", d)
        self._tolerances = dyadic_tolerances(self._cells)

    def __len__(self) -> int:
        return (self._cells + 1) * len(self._tolerances)

    @overload
    def __getitem__(self, index: int) -> Level: ...
    @overload
    def __getitem__(self, index: slice) -> list[Level]: ...
    def __getitem__(self, index: int | slice) -> Level | list[Level]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        step, s = divmod(range(len(self))[index], len(self._tolerances))
        return Level(step / self._cells, self._tolerances[s])

    def inside(self, level: Level) -> Level | None:
        """The widest level of the grid whose band lies within this one's, if there is any.

        Its loss 𝓛 is at least this level's, which is how the grid serves every (p, h).
        """
        p = math.floor(level.p * self._cells + 0.5) / self._cells
        room = level.h - abs(p - level.p)
        return next((Level(p, h) for h in self._tolerances if h <= room), None)


def dyadic_tolerances(cells: int) -> list[float]:
    """½, ¼, …, 2^−⌈log₂ cells⌉; at least ½, and none below 2⁻³⁸, where halves are lost."""
    return [2.0**-s for s in range(1, min(max(1, ceil_log2(cells)), 38) + 1)]

"""The rows of a sweep, and their means over the seeds."""

import math
import os
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sohlob_ref._display import Tabular, aligned
from sohlob_ref.experiments import _plot, _rows
from sohlob_ref.experiments._rows import Row


@dataclass(frozen=True, repr=False)
class Results(Tabular):
    """One of the `rows` for each trial. `str()` is the `summary` of the row loss."""

    rows: Sequence[Row]

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Results":
        """The trials in a file that `sweep` or `to_csv` wrote, even if it was interrupted."""
        return cls(_rows.read(Path(path)))

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the rows in the format that `sweep` resumes from."""
        _rows.write(path, self.rows)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        x: str | None = None,
        loss: str = "row_loss",
        worst: bool = False,
    ) -> Any:
        """A matplotlib figure of the loss per row against `x`, with 95% intervals over the seeds.

        `x` is "n", "d", "lambda0", "h" or "method", and by default the first of these that varies.
        Whatever else varies gets panels. `worst` is as in `summary`. Needs the extra `plot`.
        """
        return _plot.draw(_rows.by_setting(self.rows, loss, worst), path, x, loss)

    def summary(self, loss: str = "row_loss", *, worst: bool = False) -> str:
        """A table of each method's mean loss with its standard error, and the trials that lack one.

        `worst` keeps, for each method and setting, only the model with the largest mean.
        """
        groups = _rows.by_setting(self.rows, loss, worst)
        methods = list(dict.fromkeys(method for _, method in groups))
        table = [["model", "n × d", "λ₀", "p ± h", "noise", *methods]]
        for at in dict.fromkeys(setting for setting, _ in groups):
            noise = at.noise if at.noise == "bernoulli" else f"σ = {at.sigma:g}"
            words = [at.model, f"{at.n:,} × {at.d:,}", f"{at.lambda0:.4g}", f"{at.p:g} ± {at.h:g}"]
            table.append([*words, noise, *(_mean(groups.get((at, m), [])) for m in methods)])
        lines = aligned(zip(*table, strict=True))
        heading = f"{loss}: the mean over the seeds, ± its standard error"
        return "\n".join(
            [self._caption(), *(["", heading, *lines] if groups else []), *self._notes()]
        )

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Results: {self._caption()}>"

    def _notes(self) -> list[str]:
        causes = Counter((r.method, r.status, r.note) for r in self.rows if r.status != "ok")
        notes = [f"{name}: {k:,} {status}: {note}" for (name, status, note), k in causes.items()]
        if len({(row.sohlob_ref, row.numpy) for row in self.rows}) > 1:
            notes += ["These trials ran under different versions, so their draws may differ."]
        return ["", *notes] if notes else []

    def _caption(self) -> str:
        counts = Counter(row.status for row in self.rows)
        listed = ", ".join(
            f"{counts[status]:,} {status}" for status in _rows.STATUSES if counts[status]
        )
        return f"Trials: {listed or 'none'}."

    def _columns(self) -> Mapping[str, Sequence[object]]:
        return {name: [getattr(row, name) for row in self.rows] for name in _rows.COLUMNS}


def _mean(values: list[float]) -> str:
    if not values:
        return "-"
    mean = statistics.fmean(values)
    digits = 0 if mean >= 100 or mean == 0 else 1 if mean >= 10 else 3
    error = statistics.stdev(values) / math.sqrt(len(values)) if len(values) > 1 else None
    return f"{mean:,.{digits}f}" + ("" if error is None else f" ± {error:,.{digits}f}")

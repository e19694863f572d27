"""One trial: make the draw, run a method on it, and count the losses."""

import time
import traceback
import zlib
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle
import numpy as np

from sohlob_ref import aggregate, model
from sohlob_ref._errors import InputError, MissingExtraError
from sohlob_ref._memory import require_memory
from sohlob_ref._versions import versions
from sohlob_ref.aggregate import ClassMatrix
from sohlob_ref.experiments import _rivals
from sohlob_ref.experiments._cell_sums import Tally
from sohlob_ref.experiments._methods import Informed, Method
from sohlob_ref.experiments._models import DENSE, Model
from sohlob_ref.experiments._rivals import NotApplicableError
from sohlob_ref.experiments._rows import Row
from sohlob_ref.experiments._sohlob_methods import Variant, covered_constants
from sohlob_ref.model import Level, Mask, Matrix, Observations, Ranks, Truth

MOST_CELLS = 2**24
"""A `ClassMatrix` with more cells is simulated through sums."""

_LONGEST_NOTE = 500

# The methods of a draw run one after another, so each process keeps the draw that it made last.
latest_draw: dict[tuple[object, ...], tuple[Truth, Observations] | ClassMatrix] = {}


@dataclass(frozen=True)
class Trial:
    """A row to fill in, with its functions. `sweep` tells the draws of different sweeps apart."""

    row: Row
    model: Model
    method: Method | Informed
    sweep: str

    def __reduce__(self) -> tuple[Any, ...]:
        """Let any executor carry lambdas, and the functions of a notebook, to another process."""
        return _unpack, (cloudpickle.dumps(vars(self)),)

    def run(self) -> Row:
        """The finished row. Whatever the model or the method raises is recorded in it."""
        blame = "refused"
        try:
            draw = self._draw()
            if isinstance(draw, ClassMatrix):
                found = self._on_sums(draw)
            else:
                blame = "failed"
                found = self._on_cells(*draw)
        except (Exception, SystemExit) as error:
            return self.unfinished(error, blame)
        return replace(self.row, **found, **versions())  # type: ignore[arg-type]

    def unfinished(self, error: BaseException, status: str = "failed") -> Row:
        """The row of a trial that ended in this error."""
        if isinstance(error, NotApplicableError | MissingExtraError):
            status, note = "skipped", str(error)
        elif isinstance(error, InputError):
            note = str(error)
        else:
            frames = traceback.extract_tb(error.__traceback__)[-1:]
            where = "".join(f" (in {frame.name}, line {frame.lineno})" for frame in frames)
            note = f"{type(error).__name__}: {error}{where}"
        note = " ".join(note.encode(errors="replace").decode().split())[:_LONGEST_NOTE]
        return replace(self.row, status=status, note=note, **versions())  # type: ignore[arg-type]

    @property
    def _level(self) -> Level:
        return Level(self.row.p, self.row.h)

    @property
    def _noise(self) -> dict[str, Any]:
        return {"noise": self.row.noise, "sigma": self.row.sigma}

    def _rng(self, purpose: str) -> np.random.Generator:
        """A stream that depends on the draw alone: not on the method, the worker or the grid."""
        name = repr((purpose, *self.row.key[:-1]))
        return np.random.default_rng([self.row.seed, zlib.crc32(name.encode())])

    def _draw(self) -> tuple[Truth, Observations] | ClassMatrix:
        name = (self.sweep, *self.row.key[:-1])
        if (draw := latest_draw.get(name)) is None:
            latest_draw.clear()
            draw = latest_draw[name] = self._new_draw()
        return draw

    def _new_draw(self) -> tuple[Truth, Observations] | ClassMatrix:
        n, d, lambda0, rng = self.row.n, self.row.d, self.row.lambda0, self._rng("draw")
        needs = 40 * n * d * (1 + lambda0), "a trial of this size and effort"
        if self.row.model.partition(":")[0] in DENSE:
            require_memory(*needs)
        M = self.model(n, d, self._level, rng)
        if (shape := M.shape if isinstance(M, ClassMatrix) else np.shape(M)) != (n, d):
            raise InputError(f"the model must give a matrix of shape {(n, d)}, not {shape}")
        if isinstance(M, ClassMatrix):
            if n * d > MOST_CELLS:
                return M
            M = M.values.repeat(M.rows, axis=0).repeat(M.columns, axis=1)
        require_memory(*needs)
        truth = model.shuffle(M, rng)
        seen = model.draw_observations(truth.M, lambda0, rng, **self._noise)
        for array in (seen.I, seen.J, seen.Y):
            array.flags.writeable = False  # The next method must see the same draw.
        return truth, seen

    def _on_cells(self, truth: Truth, seen: Observations) -> dict[str, float]:
        level, start = self._level, time.perf_counter()
        if isinstance(self.method, Informed):
            answer: Any = self.method.rule(seen, truth)
        else:
            answer = self.method(seen, level, self._rng("method"))
        seconds = time.perf_counter() - start
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise InputError("a method must return the pair (pi, eta)")
        pi, eta = model.as_ranks("pi", answer[0], seen.n), model.as_ranks("eta", answer[1], seen.d)
        R_hat = best_level_set(Tally.of(seen, level.p).sums, pi, eta)
        return {
            "row_loss": model.row_loss(truth, pi, level),
            "column_loss": model.column_loss(truth, eta, level),
            "permutation_loss": model.permutation_loss(truth, pi, eta, level),
            "frobenius_loss": model.frobenius_loss(truth, pi, eta),
            "classification_loss": model.classification_loss(truth.M, R_hat, level),
            "seconds": round(seconds, 4),
        }

    def _on_sums(self, matrix: ClassMatrix) -> dict[str, float]:
        row, level, rng, start = self.row, self._level, self._rng("sums"), time.perf_counter()
        if self.method is _rivals.borda:
            loss = aggregate.row_loss_of_means(matrix, level, row.lambda0, rng, **self._noise)
        elif self.method == Variant():
            sigma = None if row.noise == "bernoulli" else row.sigma
            constants = covered_constants(row.n, row.d, row.lambda0, sigma)
            loss = aggregate.row_loss_of_sohlob(
                matrix, level, constants, row.lambda0, rng, **self._noise
            )
        else:
            raise NotApplicableError(f"only sohlob and borda run on over {MOST_CELLS:,} cells")
        return {"row_loss": loss, "seconds": round(time.perf_counter() - start, 4)}


def best_level_set(gains: Matrix, pi: Ranks, eta: Ranks) -> Mask:
    """The staircase in these orders with the largest sum of `gains`.

    This is `practical.best_staircase` for a full matrix, on which that one is some 30 times slower.
    """
    # best[i, c]: the most that rows i, i + 1, … can gain if row i is cut after c columns.
    best = np.pad(model.rearranged(gains, pi, eta).cumsum(axis=1), ((0, 0), (1, 0)))
    for i in reversed(range(len(best) - 1)):
        best[i] += np.maximum.accumulate(best[i + 1])
    cuts = [len(eta)]
    for totals in best:
        cuts.append(int(totals[: cuts[-1] + 1].argmax()))
    return eta < np.array(cuts[1:])[pi, None]


def _unpack(pickled: bytes) -> Trial:
    return Trial(**cloudpickle.loads(pickled))

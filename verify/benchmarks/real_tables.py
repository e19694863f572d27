"""The real tables in the folder named by SOHLOB_DATA. docs/results/refine.md describes them."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sohlob_ref.model import Indices, Observations

FOLDER = os.environ.get("SOHLOB_DATA")
NAMES = sorted(path.stem for path in Path(FOLDER).glob("*.csv")) if FOLDER else []

needs_data = pytest.mark.skipif(
    not FOLDER, reason="set SOHLOB_DATA to the files of docs/results/refine.md"
)


def read(name: str) -> tuple[Observations, bool]:
    """The observations of a file, and whether they are games."""
    table = pd.read_csv(Path(str(FOLDER)) / f"{name}.csv", keep_default_na=False)
    if "winner" not in table:
        (I, n), (J, d) = _shuffled_codes(table.worker), _shuffled_codes(table.task)
        return Observations(n, d, I, J, table.correct), False
    players, n = _shuffled_codes(pd.concat([table.left, table.right]))
    scores = table.winner.map({"left": 1, "tie": 0.5, "right": 0})
    return Observations(n, n, *players.reshape(2, -1), scores), True


def _shuffled_codes(labels: pd.Series) -> tuple[Indices, int]:
    """A random number for each label, so that the order of the file tells the methods nothing."""
    codes, distinct = pd.factorize(labels)
    return np.random.default_rng(0).permutation(len(distinct))[codes], len(distinct)

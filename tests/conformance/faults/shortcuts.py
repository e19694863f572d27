"""Savings that change the result: values kept too long, false repeats, and pruning."""

from itertools import combinations

from tests.conformance.faults.edits import before, faults
from tests.conformance.faults.scan import LAST
from tests.conformance.faults.tree import LEVELS

DISTINCT = "dict.fromkeys(tuple(S.tolist()) for S in family)"
COMPARE = "G = update_graph(G, E, list(columns)"
UPPER, LOWER = "partition[max(above)]", "partition[min(below)]"

# `kept` returns the first value that it was given under the present key, which each level sets.
CACHE = """MEMO = {}


def kept(value, *names):
    return MEMO.setdefault((MEMO["key"], *names), value)


def candidate("""


def _keep(expression: str) -> tuple[str, str]:
    return expression, f"kept({expression}, {expression!r})"


def _keep_sums(side: str) -> tuple[str, str]:
    return f"Y[{side}].mean(axis=0)", f"kept(Y[{side}].sum(axis=0), '{side}') / len({side})"


def _skip_if_seen(name: str) -> tuple[str, str]:
    return before(COMPARE, f"if kept(mark := object(), {name}) is not mark: continue", 2)


# fmt: off
VALUES = {
    "upper": ("the upper neighbour is", _keep(UPPER)),
    "lower": ("the lower neighbour is", _keep(LOWER)),
    "upper-sums": ("the upper neighbour's sums are", _keep_sums("upper")),
    "lower-sums": ("the lower neighbour's sums are", _keep_sums("lower")),
    "envelope": ("the envelope is", _keep("np.flatnonzero(left & right)")),
    "q-sums": ("the column sums over Q are",
               ("Y_a[E].mean(axis=0)", "kept(Y_a[E].mean(0) * np.isin(range(len(Y_a.T)), Q))")),
    "intervals": ("the scanned intervals of sorted Q are",
                  _skip_if_seen("*np.flatnonzero(np.isin(Q[np.argsort(y[Q])], columns))")),
    "scanned": ("the scanned sets of columns are", _skip_if_seen("columns")),
    "c-range": ("the range of c is", _keep(LAST)),
}

# The key, the order of the levels, and the values that it is right to keep under that key.
SCOPES = {
    "wide-first": ("from a level of larger h", "k, t",
                   "sorted(levels, key=lambda level: -level[1])", ("scanned", "c-range")),
    "narrow-first": ("from a level of smaller h", "k, t",
                     "sorted(levels, key=lambda level: level[1])", ("scanned", "c-range")),
    "sets": ("from another set of the round", "k, p, h", "levels", ()),
    "rounds": ("from an earlier set with the same first row", "*E[:1], p, h", "levels", ()),
    "whole": ("when a set comes back whole", "tuple(E), p, h", "levels", ("c-range",)),
}

CACHES = faults(
    "sohlob",
    *[(f"{value}-kept-{scope}", f"{subject} kept {when}", *edit,
       "def candidate(", CACHE, *before("h_max =", "MEMO.clear()", 1),
       LEVELS, f"for p, h in {order}:\n                MEMO['key'] = {key}")
      for value, (subject, edit) in VALUES.items()
      for scope, (when, key, order, harmless) in SCOPES.items() if value not in harmless],
)

FEATURES = {"first": "S[0]", "last": "S[-1]", "size": "len(S)", "sum": "S.sum()"}


def _one_for_each(key: str) -> tuple[str, str]:
    """Of the sets with one key, only the first is scanned."""
    return DISTINCT, f"{{({key}): S.tolist() for S in family[::-1] if len(S)}}.values()"


def _centres_by_a(order: str) -> tuple[str, str]:
    centres = f"{{tuple(abs(y[Q] - y[j]) <= step): j for j in {order}}}.values()"
    return "for j in Q:", f"for j in {centres}:"


REPEATS = faults(
    "scan_and_update",
    *[(f"repeats-by-{'-'.join(names)}",
       f"sets of columns are taken for repeats if their indices agree in: {', '.join(names)}",
       *_one_for_each(", ".join(FEATURES[name] for name in names)))
      for count in range(1, 5) for names in combinations(FEATURES, count)],
    ("repeats-easiest-first", "of sets with equal ends, size and index sum, the easiest is scanned",
     *_one_for_each(", ".join(FEATURES.values())), "for j in Q:", "for j in Q[np.argsort(-y[Q])]:"),
    ("repeats-by-hash", "sets of columns with one hash, in base 31, are taken for repeats",
     *_one_for_each("sum(31**at * int(j) for at, j in enumerate([*S[::-1], 1])) % 2**32")),
    ("later-centre-same-a", "a centre is skipped if an earlier one has the same A_j",
     *_centres_by_a("Q[::-1]")),
    ("earlier-centre-same-a", "a centre is skipped if a later one has the same A_j",
     *_centres_by_a("Q")),
)

PRUNING = faults(
    "update_graph",
    ("pruned-by-unit-range", "a set is skipped if entries in [0, 1] could give no edge on it",
     "> bar", "> (bar if bar < 1 else np.inf)"),
    ("pruned-low-rows", "a row is skipped if it could beat no row of entries ≥ 0",
     "|= ahead", "|= ahead & (x > bar)[:, None]"),
    ("pruned-high-rows", "a row is skipped if it could lose to no row of entries ≤ 1",
     "|= ahead", "|= ahead & (1 - x > bar)"),
)
# fmt: on

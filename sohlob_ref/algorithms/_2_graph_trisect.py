"""Algorithm 2, GraphTrisect."""

import numpy as np

from sohlob_ref.algorithms._reading import Reading, as_reading
from sohlob_ref.model import Graph, Indices


def graph_trisect(
    E: Indices, G: Graph, *, reading: Reading | str = "repaired"
) -> tuple[Indices, Indices, Indices]:
    """Algorithm 2: O beats most of E, I is beaten by half of E, and P is the rest."""
    edges = G[np.ix_(E, E)]
    outgoing, incoming = edges.sum(axis=1), edges.sum(axis=0)
    in_O = outgoing > len(E) / 2
    in_I = incoming >= len(E) / 2
    if 1 in as_reading(reading).as_printed:  # Erratum 1
        in_I = incoming > len(E) / 2
    O = E[in_O & ~in_I]  # Erratum 6: a row that qualifies for both stays in P.
    I = E[in_I & ~in_O]
    P = E[in_O == in_I]
    return O, P, I

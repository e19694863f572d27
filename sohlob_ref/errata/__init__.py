"""The counterexamples of spec/errata.md. Private: run them with `sohlob errata`."""

__all__: list[str] = []

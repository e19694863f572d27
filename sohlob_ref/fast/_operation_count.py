"""A count of what an engine did, which does not depend on the machine's speed."""

from dataclasses import dataclass


@dataclass
class Work:
    """`sets` counts each set of columns once for every set of rows that is compared on it."""

    sets: int = 0
    additions: int = 0  # Entries added into column sums and prefix sums, and row sums formed.
    comparisons: int = 0  # Row sums put into a bucket, or compared with another number.
    words: int = 0  # Operations on a word of 64 edges, or on a line of 512.

    @property
    def operations(self) -> int:
        """Everything but the sets, whose cost is in the other counts."""
        return self.additions + self.comparisons + self.words

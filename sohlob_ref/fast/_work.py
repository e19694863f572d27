"""A count of what an engine did, which does not depend on the machine's speed."""

from dataclasses import dataclass


@dataclass
class Work:
    """`sets` counts each set of columns once for every set of rows that is compared on it."""

    sets: int = 0
    additions: int = 0  # Entries added into column sums and prefix sums, and row sums formed.
    comparisons: int = 0  # Row sums put into a bucket, or compared with another number.
    words: int = 0  # Operations on 64 edges at once, and single edges read or written.

    @property
    def operations(self) -> int:
        """Everything but the sets, whose cost is in the other counts."""
        return self.additions + self.comparisons + self.words

"""`python -m sohlob_ref` is the `sohlob` command."""

import sys

from sohlob_ref.cli import main

if __name__ == "__main__":
    sys.exit(main())

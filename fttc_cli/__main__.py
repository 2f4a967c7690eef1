"""`python -m fttc_cli` is the `fttc` command."""

import sys

from fttc_cli.main import main

if __name__ == "__main__":
    sys.exit(main())

"""`python -m assembly` is the command `deltaik`."""

import sys

from assembly.cli import main

if __name__ == "__main__":
    sys.exit(main())

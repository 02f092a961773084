"""`python -m gktm` is the `gktm` command."""

import sys

from .core.cli import main

sys.exit(main())

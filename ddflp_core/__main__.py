"""`python -m ddflp_core` is the `ddflp` command."""

import sys

from ddflp_core.cli.main import main

sys.exit(main())

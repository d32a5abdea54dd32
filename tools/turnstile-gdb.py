"""gdb reads this (`gdb -x tools/turnstile-gdb.py`) to get the `ts` commands. See docs/gdb.md."""

import os
import sys

sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))

from turnstile_gdb.setup import install  # noqa: E402

install()

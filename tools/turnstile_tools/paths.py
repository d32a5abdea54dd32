"""Where the sources are, and where build products go."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE.parent.parent


def build_folder() -> Path:
    """The folder that holds everything built. Nothing else decides this."""
    return Path(os.environ.get("TURNSTILE_BUILD") or ROOT / "build").resolve()


def files_under(folder: str, *suffixes: str) -> list[str]:
    """The files below a folder of the tree, relative to ROOT, less editors' hidden ones."""
    return sorted(
        os.path.join(parent, name)[len(str(ROOT)) + 1 :]
        for parent, _, names in os.walk(ROOT / folder)
        for name in names
        if name.endswith(suffixes) and not name.startswith(".")
    )

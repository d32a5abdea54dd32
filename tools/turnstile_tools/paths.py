"""Where the sources are, and where build products go."""

import os
import zlib
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE.parent.parent


def is_installed() -> bool:
    """Whether this is a copy that `make install` made, which nothing may write to."""
    return (ROOT / "INSTALLED").exists()


def build_folder() -> Path:
    """The folder that holds everything built. Nothing else decides this."""
    if chosen := os.environ.get("TURNSTILE_BUILD"):
        return Path(chosen).resolve()
    if not is_installed():
        return (ROOT / "build").resolve()
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(cache, "turnstile", f"{zlib.crc32(os.fsencode(ROOT)):08x}").resolve()


def files_under(folder: str, *suffixes: str) -> list[str]:
    """The files below a folder of the tree, relative to ROOT, less editors' hidden ones."""
    return sorted(
        os.path.join(parent, name)[len(str(ROOT)) + 1 :]
        for parent, _, names in os.walk(ROOT / folder)
        for name in names
        if name.endswith(suffixes) and not name.startswith(".")
    )

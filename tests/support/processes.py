"""Watches the processes of a command that is still running."""

import os
import select
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

from . import PATIENCE


def read_until(descriptor, text):
    data = b""
    while text not in data:
        assert select.select([descriptor], [], [], PATIENCE)[0], data
        assert (more := os.read(descriptor, 4096)), data
        data += more
    return data


@contextmanager
def qemu_spy():
    """An environment in which the command's QEMU notes its process id, and a way to read that."""
    with tempfile.TemporaryDirectory() as name:
        real = shutil.which("qemu-system-i386") or shutil.which("qemu-system-x86_64")
        spy = Path(name, "qemu-system-i386")
        spy.write_text(f'#!/bin/sh\necho $$ >"$0.pid"\nexec "{real}" "$@"\n')
        spy.chmod(0o755)
        env = {**os.environ, "PATH": f"{name}:{os.environ['PATH']}", "TMPDIR": name}
        yield env, lambda: int(Path(f"{spy}.pid").read_text())


def is_running(pid):
    try:
        os.kill(pid, 0)
        return ") Z" not in Path(f"/proc/{pid}/stat").read_text()
    except ProcessLookupError:
        return False
    except FileNotFoundError:  # it has just ended, or the system has no /proc
        return not os.path.exists("/proc/self")

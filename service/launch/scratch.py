"""Folders that last as long as the command, for a root file system that may be read-only."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_IN_MEMORY = "/dev/shm"


def scratch_folder() -> Path | None:
    """Make a private folder, in memory if that can be. Give None where nothing is writable."""
    for parent in (_IN_MEMORY, None):
        try:
            folder = Path(tempfile.mkdtemp(prefix="tailgauge-", dir=parent))
        except OSError:
            continue
        atexit.register(_remove, folder, os.getpid())
        return folder
    return None


def _remove(folder: Path, maker: int) -> None:
    if os.getpid() == maker:  # A worker that exits runs the exit handlers of the master, too.
        shutil.rmtree(folder, ignore_errors=True)

"""Compiled kernels, kept in the user's cache folder so that only the first run waits for the compiler."""

import hashlib
import os
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

_KEPT_VERSIONS = 20
_LEAST_FREE_BYTES = 64 << 20


def use_kernel_cache() -> None:
    """Call this before Numba is imported. Where nothing is writable, every run compiles afresh."""
    os.environ.pop("NUMBA_CACHE_DIR", None)
    try:
        folder = _cache_home() / "tailgauge" / _source_digest()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        os.utime(folder)
        for old in sorted(folder.parent.iterdir(), key=os.path.getmtime)[:-_KEPT_VERSIONS]:
            shutil.rmtree(old, ignore_errors=True)
        # The cache holds code, so another user's folder is not trusted. Numba fails outright on a full disk.
        if folder.stat().st_uid == os.geteuid() and shutil.disk_usage(folder).free >= _LEAST_FREE_BYTES:
            os.environ["NUMBA_CACHE_DIR"] = str(folder)
    except (OSError, RuntimeError):
        return


def _cache_home() -> Path:
    stated = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return stated if stated.is_absolute() else Path.home() / ".cache"


def _source_digest() -> str:
    """Numba notices a change to a kernel's own file, but not to a kernel or a constant that it takes from another."""
    package, digest = find_spec("riskmath"), hashlib.sha256()
    assert package is not None
    for path in sorted(Path(str(package.origin)).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]

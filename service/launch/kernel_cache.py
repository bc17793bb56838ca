"""Compiled kernels, kept in the user's cache folder so that only the first run waits for the compiler."""

import hashlib
import os
import pickle
import shutil
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from service.launch.scratch import scratch_folder

_NUMBA_VARIABLE = "NUMBA_CACHE_DIR"
_KEPT_VERSIONS = 20
_LEAST_FREE_BYTES = 32 << 20
_ROOT_USER = 0


def use_kernel_cache() -> None:
    """Call this before Numba is imported. Where nothing is writable, every run compiles afresh."""
    os.environ.pop(_NUMBA_VARIABLE, None)
    with suppress(OSError, RuntimeError):  # The second is raised for a user who has no home.
        # Numba notices a change to a kernel's own file, but not to a kernel or a constant that it takes from another.
        folder = _usable(_cache_home() / "tailgauge" / source_digest("riskmath"))
        # Numba fails outright on a full disk.
        if folder and shutil.disk_usage(folder).free >= _LEAST_FREE_BYTES:
            _remove_damaged_files(folder)
            os.environ[_NUMBA_VARIABLE] = str(folder)


def cache_in_use() -> Path | None:
    return Path(os.environ[_NUMBA_VARIABLE]) if _NUMBA_VARIABLE in os.environ else None


def is_kept(folder: Path) -> bool:
    """Tell the cache itself from a copy that ends with the command."""
    return folder.is_relative_to(_cache_home())


def source_digest(*packages: str) -> str:
    digest = hashlib.sha256()
    for package in packages:
        found = find_spec(package)
        assert found is not None
        for path in sorted(Path(str(found.origin)).parent.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _usable(folder: Path) -> Path | None:
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True)
    owner = folder.stat().st_uid
    if owner == os.geteuid() and _is_writable(folder):
        _remove_old_versions(folder)
        return folder
    # The cache holds code, so another user's folder is not trusted.
    if owner in (os.geteuid(), _ROOT_USER) and (scratch := scratch_folder()):
        return _copy(folder, scratch)
    return None


def _copy(folder: Path, scratch: Path) -> Path:
    """An image's cache is read-only. Numba will read only where it can write, and must on another kind of processor."""
    for path in folder.rglob("*"):
        if path.is_file():
            copy = scratch / path.relative_to(folder)
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(path, copy)
    return scratch


def _is_writable(folder: Path) -> bool:
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _remove_old_versions(folder: Path) -> None:
    with suppress(OSError):  # Another run may be removing them too.
        os.utime(folder)
        for old in sorted(folder.parent.iterdir(), key=os.path.getmtime)[:-_KEPT_VERSIONS]:
            shutil.rmtree(old, ignore_errors=True)


def _remove_damaged_files(folder: Path) -> None:
    """A crash can leave a file empty or cut short, and Numba would fail on it in every later run."""
    for path in folder.glob("*/*.nb[ci]"):
        content = path.read_bytes()
        if not (content.startswith(pickle.PROTO) and content.endswith(pickle.STOP)):
            path.unlink(missing_ok=True)


def _cache_home() -> Path:
    stated = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return stated if stated.is_absolute() else Path.home() / ".cache"

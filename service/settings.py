"""The `TAILGAUGE_*` settings. docs/operations.md lists them."""

import ipaddress
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from service.launch.cpus import available_cpus

PREFIX = "TAILGAUGE_"
LABEL_END = ": "
"""Between a key's label and the key. No key holds a space, so none can be mistaken for a label."""

PATH_PREFIX = re.compile(r"(/[A-Za-z0-9_~-][A-Za-z0-9_.~-]*)+")


class SettingError(ValueError):
    pass


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    workers: int = 1
    threads: int = 1
    heavy_slots: int = 1
    queue_length: int = 8
    queue_seconds: float = 5.0
    keep_alive_seconds: int = 75
    stall_seconds: float = 30.0
    path_prefix: str = ""
    max_connections: int = 1000
    max_body_bytes: int = 128 << 20
    max_buffer_bytes: int = 1 << 30
    max_depth: int = 32
    max_positions: int = 250_000
    max_sensitivities: int = 2_000_000
    max_scenarios: int = 10_000_000
    max_work_seconds: float = 60.0
    max_memory_bytes: int = 2560 << 20
    api_keys: tuple[str, ...] = field(default=(), repr=False)
    """Each is `KEY` or `LABEL: KEY`."""
    jwt_issuer: str | None = None
    jwt_audience: str | None = None
    jwks_file: str | None = None
    jwks_url: str | None = None
    cors_origins: tuple[str, ...] = ()

    @property
    def grace_seconds(self) -> int:
        """How long requests in flight get after SIGTERM: a wait in the queue, the work, and half again to send."""
        return math.ceil(self.queue_seconds + 1.5 * self.max_work_seconds)


def variable(setting: str) -> str:
    return PREFIX + setting.upper()


def read_settings(environment: Mapping[str, str]) -> Settings:
    """Read the settings, or raise a `SettingError` that names the one at fault."""
    _refuse_misspellings(environment)
    values: dict[str, Any] = {}
    for name, parse in _PARSERS.items():
        # SCRIPT_NAME is how WSGI servers are given a prefix.
        source = "SCRIPT_NAME" if name == "path_prefix" and variable(name) not in environment else variable(name)
        if (text := environment.get(source)) is not None:
            try:
                values[name] = parse(text.strip())
            except (ValueError, OSError) as error:
                raise SettingError(f"{source}: {error}") from error
    values["api_keys"] = values.get("api_keys", ()) + values.pop("api_keys_file", ())
    cpus = available_cpus()
    workers = values.setdefault("workers", max(1, cpus // 2))
    values.setdefault("threads", max(1, cpus // (workers * values.get("heavy_slots", Settings.heavy_slots))))
    body_bytes = values.get("max_body_bytes", Settings.max_body_bytes)
    if values.setdefault("max_buffer_bytes", max(Settings.max_buffer_bytes, 2 * body_bytes)) < body_bytes:
        raise SettingError(f"{variable('max_buffer_bytes')} is less than {variable('max_body_bytes')}.")
    _require_whole_provider(values)
    return Settings(**values)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def unknown_variables(environment: Mapping[str, str]) -> list[str]:
    return sorted({name for name in environment if name.startswith(PREFIX)} - set(map(variable, _PARSERS)))


def _refuse_misspellings(environment: Mapping[str, str]) -> None:
    """Stop at a near miss: a misspelt TAILGAUGE_API_KEYS would otherwise leave the service open."""
    for name in unknown_variables(environment):
        if nearest := get_close_matches(name.removeprefix(PREFIX).lower(), _PARSERS, n=1, cutoff=0.8):
            raise SettingError(f"{name} is not a setting. Did you mean {variable(nearest[0])}?")


def _require_whole_provider(values: Mapping[str, Any]) -> None:
    """Stop at a part of the settings for tokens, which would leave the service open or take another's tokens."""
    issuer, audience, file, url = names = ("jwt_issuer", "jwt_audience", "jwks_file", "jwks_url")
    given = values.keys() & names
    if given and given not in ({issuer, audience, file}, {issuer, audience, url}):
        raise SettingError("Tokens need {} and {}, and one of {} and {}.".format(*map(variable, names)))


def _number(kind: type[int] | type[float], least: float, most: float = 2.0**53) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        expected = f"a {'whole ' * (kind is int)}number from {least:g} to {most:g}"
        injected = " Kubernetes sets this for a Service of the same name, unless enableServiceLinks is false."
        raise ValueError(f"found {text!r}, expected {expected}.{injected * text.startswith('tcp://')}")

    return parse


def _host(text: str) -> str:
    if not re.fullmatch(r"[\w.-]+|[0-9a-fA-F.]*:[0-9a-fA-F.]*:[0-9a-fA-F:.]*", text):
        raise ValueError(f"found {text!r}, expected a host name or an IP address, without a port.")
    return text


def _keys(text: str) -> tuple[str, ...]:
    keys = tuple(key.strip() for key in re.split(r"[,\n]", text) if key.strip())
    if not keys:
        raise ValueError("holds no key. Give one, or unset it to serve without keys.")
    if not all(re.fullmatch(rf"([\w.@/-]{{1,100}}{LABEL_END})?[!-~]+", key) for key in keys):
        raise ValueError("a key holds a space or a character outside ASCII. Write `KEY` or `LABEL: KEY`.")
    return keys


def _text(text: str) -> str:
    if not text:
        raise ValueError("is empty. Give a value, or unset it.")
    return text


def _key_set_file(path: str) -> str:
    from service.web.key_set import read_key_set  # Late, because PyJWT takes longer to import than all of this.

    read_key_set(Path(path))
    return path


def _key_set_url(url: str) -> str:
    parts = urlsplit(url)
    if not parts.hostname or not (parts.scheme == "https" or (parts.scheme == "http" and is_loopback(parts.hostname))):
        raise ValueError("expected an https URL. Plain http is taken on loopback only, since keys could be swapped.")
    return url


def _path_prefix(text: str) -> str:
    if (prefix := text.rstrip("/")) and not PATH_PREFIX.fullmatch(prefix):
        raise ValueError(f"found {text!r}, expected a path such as /risk/v1.")
    return prefix


def _origins(text: str) -> tuple[str, ...]:
    origins = tuple(origin.strip() for origin in text.split(",") if origin.strip())
    for origin in origins:
        if not re.fullmatch(r"https?://[\w.-]+(:\d+)?", origin):
            raise ValueError(f"found {origin!r}, expected an origin such as https://risk.example.com, with no path.")
    return origins


_PARSERS: Mapping[str, Callable[[str], Any]] = {
    "host": _host,
    "port": _number(int, 1, 65535),
    "workers": _number(int, 1, 256),
    "threads": _number(int, 1, 256),
    "heavy_slots": _number(int, 1, 256),
    "queue_length": _number(int, 0, 256),
    "queue_seconds": _number(float, 0, 3600),
    "keep_alive_seconds": _number(int, 0, 86400),
    "stall_seconds": _number(float, 0.1, 3600),
    "path_prefix": _path_prefix,
    "max_connections": _number(int, 1, 100_000),
    "max_body_bytes": _number(int, 1),
    "max_buffer_bytes": _number(int, 1),
    "max_depth": _number(int, 8, 200),
    "max_positions": _number(int, 1),
    "max_sensitivities": _number(int, 1),
    "max_scenarios": _number(int, 1),
    "max_work_seconds": _number(float, 0.001, 86400),
    "max_memory_bytes": _number(int, 1),
    "api_keys": _keys,
    "api_keys_file": lambda path: _keys(Path(path).read_text("utf-8-sig")),
    "jwt_issuer": _text,
    "jwt_audience": _text,
    "jwks_file": _key_set_file,
    "jwks_url": _key_set_url,
    "cors_origins": _origins,
}

"""Serving under a path prefix, whether or not the proxy in front takes it off."""

from functools import cached_property
from typing import Any

from flask import Flask
from flask.ctx import RequestContext

from service.settings import PATH_PREFIX, Settings


class PrefixedFlask(Flask):
    """Every route answers both with the prefix and without it, since probes do not come through the proxy."""

    def __init__(self, name: str, settings: Settings) -> None:
        super().__init__(name, static_folder=None)
        self._prefix = settings.path_prefix

    def request_context(self, environ: dict[str, Any]) -> RequestContext:
        if prefix := self._prefix or _forwarded_prefix(environ):
            path = environ["PATH_INFO"]
            # With the prefix /cds, the path /cds/spread is a route that the proxy has already taken it off.
            if (path == prefix or path.startswith(f"{prefix}/")) and path not in self._routes:
                environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
            environ["SCRIPT_NAME"] = prefix
        return super().request_context(environ)

    @cached_property
    def _routes(self) -> frozenset[str]:
        return frozenset(rule.rule for rule in self.url_map.iter_rules())


def _forwarded_prefix(environ: dict[str, Any]) -> str:
    """Any caller can send these headers, and the prefix goes into links, so only a plain path is taken."""
    prefix: str = (environ.get("HTTP_X_FORWARDED_PREFIX") or environ.get("HTTP_SCRIPT_NAME", "")).rstrip("/")
    return prefix if len(prefix) <= 200 and PATH_PREFIX.fullmatch(prefix) else ""

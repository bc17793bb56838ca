"""Who may call: bearer keys, tokens from an identity provider, and the origins of browsers."""

import hashlib
import hmac
from concurrent.futures import Future

from flask import Flask
from flask_cors import CORS

from service.problems import Refusal
from service.settings import LABEL_END, Settings
from service.web.telemetry import DIGEST_HEADER, VERSION_HEADER
from service.web.tokens import Tokens


class Access:
    def __init__(self, settings: Settings) -> None:
        entries = (entry.rpartition(LABEL_END) for entry in settings.api_keys)
        self._keys = [(label or f"key-{place}", _digest(key)) for place, (label, _, key) in enumerate(entries, 1)]
        self._tokens = Tokens(settings) if settings.jwt_issuer else None

    def prepare(self, authorization: str) -> Future[None] | None:
        """Give what `identify` has to wait for: a fetch of the provider's keys, if the token's is not among ours."""
        return self._tokens.prepare(_credential(authorization)) if self._tokens else None

    def identify(self, authorization: str) -> str | None:
        """Give the key's label or the token's subject, or None if the service is open. Refuse anybody else."""
        if not self._keys and not self._tokens:
            return None
        credential = _credential(authorization)
        offered = _digest(credential)
        # Digests are equally long and every key is tried, so the time taken says nothing about the keys.
        if labels := [label for label, known in self._keys if hmac.compare_digest(offered, known)]:
            return labels[0]
        if self._tokens and credential.count(".") == 2:
            return self._tokens.subject(credential)
        wanted = "key" if not self._tokens else "key or token" if self._keys else "token"
        detail = f"Send a valid {wanted} as `Authorization: Bearer {wanted.split()[0].upper()}`."
        raise Refusal(401, detail, headers={"WWW-Authenticate": "Bearer"})


def allow_origins(app: Flask, settings: Settings) -> None:
    if settings.cors_origins:
        CORS(
            app,
            origins=list(settings.cors_origins),
            methods=["GET", "POST"],
            allow_headers=["Authorization", "Content-Encoding", "Content-Type", "X-Request-ID"],
            expose_headers=["Content-Disposition", "Retry-After", "X-Request-ID", DIGEST_HEADER, VERSION_HEADER],
            always_send=False,
        )


def _credential(authorization: str) -> str:
    scheme, _, credential = authorization.partition(" ")
    return credential.strip() if scheme.lower() == "bearer" else ""


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()

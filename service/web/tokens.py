"""JSON Web Tokens from the operator's identity provider, checked by PyJWT against the provider's key set."""

import logging
import math
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jwt

from service.problems import Refusal
from service.settings import Settings
from service.web.key_set import SigningKey, read_key_set, signing_keys

logger = logging.getLogger("tailgauge")

FRESH_SECONDS = 300.0
"""After this long the key set is read again, so that a key that was withdrawn stops working."""

PAUSE_SECONDS = 5.0
"""The least time between two readings, so that tokens with made-up key ids cannot flood the provider."""

_FETCH_SECONDS = 5.0
_CLOCK_SKEW_SECONDS = 5

_FAULTS: dict[type[Exception], str] = {
    jwt.ExpiredSignatureError: "has expired",
    jwt.ImmatureSignatureError: "is not valid yet",
    jwt.InvalidAudienceError: "is for another audience",
    jwt.InvalidIssuerError: "is from another issuer",
    jwt.MissingRequiredClaimError: "lacks one of the claims iss, aud, sub and exp",
}


class Tokens:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._keys: list[SigningKey] = []
        self._read_at = self._tried_at = -math.inf
        self._reader = ThreadPoolExecutor(1)  # Its thread starts with the first reading, and so after the fork.
        self._reading: Future[None] | None = None

    def prepare(self, token: str) -> Future[None] | None:
        """Start a reading of the key set if one is due. Only a token whose key we lack has to wait for it."""
        if (header := _header(token)) is None:
            return None
        now, is_known = time.monotonic(), bool(self._keys_for(header))
        is_due = (not is_known or now - self._read_at > FRESH_SECONDS) and now - self._tried_at > PAUSE_SECONDS
        if is_due and (self._reading is None or self._reading.done()):
            self._tried_at, self._reading = now, self._reader.submit(self._read)
        return None if is_known else self._reading

    def subject(self, token: str) -> str:
        if (header := _header(token)) is None:
            raise _refusal("is not a JSON Web Token")
        if not self._keys:
            detail = "The identity provider's keys could not be read, so no token can be checked. Try again."
            raise Refusal(503, detail, headers={"Retry-After": f"{PAUSE_SECONDS:.0f}"})
        for key in self._keys_for(header):
            try:
                claims = jwt.decode(
                    token,
                    key.public_key,
                    key.algorithms,
                    {"require": ["iss", "aud", "sub", "exp"], "verify_iat": False},
                    issuer=self._settings.jwt_issuer,
                    audience=self._settings.jwt_audience,
                    leeway=_CLOCK_SKEW_SECONDS,
                )
            except (jwt.InvalidSignatureError, jwt.InvalidAlgorithmError, jwt.InvalidKeyError):
                continue
            except jwt.PyJWTError as error:
                raise _refusal(_FAULTS.get(type(error), "is malformed")) from error
            return str(claims["sub"])
        raise _refusal("is not signed by a key of the identity provider")

    def _keys_for(self, header: dict[str, Any]) -> list[SigningKey]:
        return [key for key in self._keys if key.key_id is None or header.get("kid") in (None, key.key_id)]

    def _read(self) -> None:
        """A reading that fails leaves the keys that we have, so that the provider's outage is not ours."""
        try:
            if self._settings.jwks_file:
                self._keys = read_key_set(Path(self._settings.jwks_file))
            elif self._settings.jwks_url:
                client = jwt.PyJWKClient(self._settings.jwks_url, cache_jwk_set=False, timeout=_FETCH_SECONDS)
                self._keys = signing_keys(client.fetch_data())
            self._read_at = time.monotonic()
        except (OSError, ValueError, jwt.PyJWTError) as error:
            logger.error("key set not read", exc_info=error)
        self._tried_at = time.monotonic()


def _header(token: str) -> dict[str, Any] | None:
    try:
        return jwt.get_unverified_header(token)
    except (jwt.PyJWTError, ValueError):
        return None


def _refusal(fault: str) -> Refusal:
    return Refusal(401, f"The token {fault}.", headers={"WWW-Authenticate": 'Bearer error="invalid_token"'})

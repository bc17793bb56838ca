"""The public keys that an identity provider signs with, from its JSON Web Key Set (RFC 7517)."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jwt

_RSA_ALGORITHMS = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512")
_ALGORITHMS = (*_RSA_ALGORITHMS, "ES256", "ES384", "ES512", "EdDSA")
"""None with a shared secret: whoever can check such a token can also make one."""


@dataclass(frozen=True)
class SigningKey:
    key_id: str | None
    public_key: Any
    algorithms: tuple[str, ...]
    """These come from the key set alone, so a token cannot choose how it is checked."""


def read_key_set(path: Path) -> list[SigningKey]:
    return signing_keys(json.loads(path.read_bytes()))


def signing_keys(key_set: object) -> list[SigningKey]:
    """Pass over keys for other uses and of other kinds, as the RFC asks. Raise `ValueError` if none is left."""
    entries = key_set.get("keys") if isinstance(key_set, dict) else None
    keys = [key for entry in entries if (key := _signing_key(entry))] if isinstance(entries, list) else []
    if not keys:
        raise ValueError('holds no public signing key. Expected {"keys": [...]} with an RSA, EC or OKP key.')
    return keys


def _signing_key(entry: object) -> SigningKey | None:
    if not isinstance(entry, dict) or entry.get("use", "sig") != "sig" or "d" in entry:
        return None
    try:
        key = jwt.PyJWK(entry)
    except (jwt.PyJWTError, KeyError, NotImplementedError, TypeError, ValueError):
        return None
    if key.algorithm_name not in _ALGORITHMS:
        return None
    algorithms = _RSA_ALGORITHMS if key.key_type == "RSA" and "alg" not in entry else (key.algorithm_name,)
    return SigningKey(key.key_id, key.key, algorithms)

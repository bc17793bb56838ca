"""A mock identity provider on loopback."""

import json
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

import jwt
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from jwt.algorithms import ECAlgorithm, RSAAlgorithm

ISSUER, AUDIENCE = "https://id.example.com", "tailgauge"
PRIVATE_KEYS = {"rsa": rsa.generate_private_key(65537, 2048), "ec": ec.generate_private_key(ec.SECP256R1())}


def key_set(*names):
    kinds = {"rsa": RSAAlgorithm, "ec": ECAlgorithm}
    return {"keys": [kinds[name].to_jwk(PRIVATE_KEYS[name].public_key(), True) | {"kid": name} for name in names]}


def bearer(key_id="rsa", algorithm="RS256", key=None, **changes):
    """Give the header with a token. A claim that is None is left out."""
    claims = {"iss": ISSUER, "aud": AUDIENCE, "sub": "limits-batch", "exp": time.time() + 3600} | changes
    claims = {name: value for name, value in claims.items() if value is not None}
    key = PRIVATE_KEYS[key_id] if key is None else key
    return {"Authorization": f"Bearer {jwt.encode(claims, key, algorithm, {'kid': key_id} if key_id else None)}"}


class _KeySetHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.fetches += 1
        self.server.is_answering.wait(30)
        self.send_response(200 if self.server.keys else 500)
        self.end_headers()
        self.wfile.write(json.dumps(self.server.keys).encode())

    def log_message(self, *arguments):
        pass


@contextmanager
def providing(*names):
    """Serve a key set. Set `keys` to None for an outage, and clear `is_answering` for a stall."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _KeySetHandler) as provider:
        provider.keys, provider.fetches, provider.is_answering = key_set(*names), 0, Event()
        provider.is_answering.set()
        url = f"http://127.0.0.1:{provider.server_port}/keys"
        provider.settings = {"jwt_issuer": ISSUER, "jwt_audience": AUDIENCE, "jwks_url": url}
        Thread(target=provider.serve_forever, args=[0.01]).start()
        try:
            yield provider
        finally:
            provider.is_answering.set()
            provider.shutdown()

"""Tokens and labelled keys, against a mock provider on loopback."""

import json
import time

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from service.problems import Refusal
from service.settings import SettingError, Settings, read_settings
from service.web import tokens
from service.web.access import Access
from tests.service.web.provider import AUDIENCE, ISSUER, PRIVATE_KEYS, bearer, key_set, providing
from tests.support import client, example

COUNTS = example("kupiec-test/counts")
KEYS = ("front-office: s3cret", "a:b=c")


@pytest.fixture(scope="module")
def call():
    with providing("rsa", "ec") as provider:
        app = client(api_keys=KEYS, **provider.settings)
        yield lambda headers: app.post("/kupiec-test", json=COUNTS, headers=headers)


def identify(access, headers):
    """Give the caller, or the status of the refusal."""
    if fetch := access.prepare(headers["Authorization"]):
        fetch.result()
    try:
        return access.identify(headers["Authorization"])
    except Refusal as refusal:
        return refusal.status


@pytest.mark.parametrize(
    ("headers", "caller"),
    [
        pytest.param(bearer(), "limits-batch", id="RS256"),
        pytest.param(bearer(algorithm="PS256", aud=["other", AUDIENCE]), "limits-batch", id="PS256"),
        pytest.param(bearer("ec", "ES256", sub='a"\nb'), 'a"\nb', id="ES256"),
        pytest.param(bearer(None, "ES256", PRIVATE_KEYS["ec"]), "limits-batch", id="no key id"),
        ({"Authorization": "Bearer s3cret"}, "front-office"),
        ({"Authorization": "Bearer a:b=c"}, "key-2"),
    ],
)
def test_the_log_names_the_caller_and_not_the_credential(call, log, headers, caller):
    assert call(headers).status_code == 200
    (line,) = log()
    assert line["caller"] == caller
    assert headers["Authorization"].split()[1] not in str(line)


@pytest.mark.parametrize(
    ("headers", "words"),
    [
        (bearer(exp=time.time() - 60), "expired"),
        (bearer(nbf=time.time() + 3000), "not valid yet"),
        (bearer(aud="payments"), "another audience"),
        (bearer(iss=ISSUER + ".example.net"), "another issuer"),
        *[(bearer(**{claim: None}), "lacks") for claim in ("iss", "aud", "sub", "exp")],
        (bearer(exp="soon"), "malformed"),
        (bearer("ec", "ES256", ec.generate_private_key(ec.SECP256R1())), "not signed"),
        (bearer("rsa", "ES256", PRIVATE_KEYS["ec"]), "not signed"),
        (bearer("rsa", "HS256", "a shared secret of thirty-two bytes"), "not signed"),
        (bearer("rsa", "none", ""), "not signed"),
        ({"Authorization": "Bearer a.b.é"}, "not a JSON Web Token"),
        ({"Authorization": "Bearer front-office"}, "key or token"),
        ({}, "key or token"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anybody_else_is_refused_with_the_reason(call, headers, words):
    response = call(headers)
    assert (response.status_code, response.headers["WWW-Authenticate"][:6]) == (401, "Bearer")
    assert words in response.json["detail"]


def test_unknown_key_ids_do_not_flood_the_provider(monkeypatch):
    monkeypatch.setattr(tokens, "PAUSE_SECONDS", 600)
    with providing("rsa") as provider:
        access = Access(Settings(**provider.settings))
        assert {identify(access, bearer(f"made-up-{n}", "ES256", PRIVATE_KEYS["ec"])) for n in range(20)} == {401}
        assert (identify(access, bearer()), provider.fetches) == ("limits-batch", 1)


def test_keys_are_rotated_and_outlast_an_outage(monkeypatch):
    monkeypatch.setattr(tokens, "PAUSE_SECONDS", 0)
    old, new = bearer(), bearer("ec", "ES256")
    with providing() as provider:
        access, provider.keys = Access(Settings(**provider.settings)), None
        assert identify(access, old) == 503
        provider.keys = key_set("rsa")
        assert [identify(access, old), identify(access, new)] == ["limits-batch", 401]
        provider.keys = None
        assert [identify(access, new), identify(access, old)] == [401, "limits-batch"]
        provider.keys = key_set("ec")
        assert [identify(access, new), identify(access, old)] == ["limits-batch", 401]


def test_a_key_withdrawn_from_the_file_stops_working(monkeypatch, tmp_path):
    monkeypatch.setattr(tokens, "PAUSE_SECONDS", 0)
    monkeypatch.setattr(tokens, "FRESH_SECONDS", 0)
    (file := tmp_path / "keys.json").write_text(json.dumps(key_set("rsa")))
    variables = {"TAILGAUGE_JWT_ISSUER": ISSUER, "TAILGAUGE_JWT_AUDIENCE": AUDIENCE, "TAILGAUGE_JWKS_FILE": str(file)}
    access, token = Access(read_settings(variables)), bearer()
    assert identify(access, token) == "limits-batch"
    file.write_text(json.dumps(key_set("ec")))
    for _ in range(3000):  # The reading goes on behind the requests.
        if identify(access, token) == 401:
            break
        time.sleep(0.01)
    assert identify(access, token) == 401


@pytest.mark.parametrize(
    "content",
    [[], {"keys": [{"kty": "oct", "k": "c2VjcmV0"}, {"kty": "RSA"}, 7, key_set("rsa")["keys"][0] | {"use": "enc"}]}],
)
def test_a_file_with_no_public_signing_key_stops_the_start(content, tmp_path):
    (tmp_path / "keys.json").write_text(json.dumps(content))
    with pytest.raises(SettingError, match="TAILGAUGE_JWKS_FILE: holds no public signing key"):
        read_settings({"TAILGAUGE_JWKS_FILE": str(tmp_path / "keys.json")})

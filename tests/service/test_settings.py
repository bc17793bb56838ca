import pytest

from service import settings
from service.launch.cpus import available_cpus
from service.settings import SettingError, read_settings


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("PORT", "eighty", "whole number from 1 to 65535"),
        ("PORT", "tcp://tailgauge:80", "enableServiceLinks"),
        ("HOST", "localhost:8000", "without a port"),
        ("MAX_WORK_SECONDS", "nan", "expected a number"),
        ("API_KEYS", " , ", "no key"),
        ("API_KEY", "secret", "Did you mean TAILGAUGE_API_KEYS?"),
        ("API_KEYS_FILE", "no-such-file", "No such file"),
        ("API_KEYS", "first second", "LABEL: KEY"),
        ("PATH_PREFIX", "risk", "such as /risk"),
        ("MAX_BUFFER_BYTES", "1000", "less than TAILGAUGE_MAX_BODY_BYTES"),
        ("JWT_ISSUER", "https://id.example.com", "TAILGAUGE_JWT_AUDIENCE"),
        ("JWT_AUDIENCE", " ", "is empty"),
        ("JWKS_URL", "http://id.example.com/keys", "https"),
        ("JWKS_FILE", "no-such-file", "No such file"),
        ("CORS_ORIGINS", "*", "expected an origin"),
    ],
)
def test_a_bad_setting_is_named(name, value, words):
    with pytest.raises(SettingError, match=f"TAILGAUGE_{name}") as caught:
        read_settings({f"TAILGAUGE_{name}": value})
    assert words in str(caught.value)


def test_the_prefix_comes_from_its_setting_or_else_from_script_name():
    assert read_settings({"SCRIPT_NAME": "/a/"}).path_prefix == "/a"
    assert read_settings({"SCRIPT_NAME": "/a", "TAILGAUGE_PATH_PREFIX": "/b/c"}).path_prefix == "/b/c"


def test_an_idle_connection_outlasts_a_load_balancers_minute():
    assert read_settings({}).keep_alive_seconds > 60


def test_the_buffers_grow_with_the_body_limit():
    assert read_settings({"TAILGAUGE_MAX_BODY_BYTES": str(2 << 30)}).max_buffer_bytes == 4 << 30


def test_keys_come_from_the_variable_and_from_a_file(tmp_path):
    (tmp_path / "keys").write_bytes(b"\xef\xbb\xbfthree\r\nfour,five\n")
    found = read_settings({"TAILGAUGE_API_KEYS": "one, two", "TAILGAUGE_API_KEYS_FILE": str(tmp_path / "keys")})
    assert found.api_keys == ("one", "two", "three", "four", "five")
    assert "three" not in repr(found)


@pytest.mark.parametrize(
    ("files", "cpus"),
    [
        ({"cpu.max": "200000 100000\n"}, 2),
        ({"cpu.max": "50000 100000\n"}, 1),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu/cpu.cfs_quota_us": "350000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({}, 64),
    ],
)
def test_cpus_follow_the_containers_limit(files, cpus, tmp_path, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda process: range(64), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert available_cpus(tmp_path) == cpus


@pytest.mark.parametrize(
    ("cpus", "given", "expected"),
    [(1, {}, (1, 1)), (2, {}, (1, 2)), (8, {}, (4, 2)), (8, {"TAILGAUGE_WORKERS": "1"}, (1, 8))],
)
def test_workers_and_threads_share_the_cpus(cpus, given, expected, monkeypatch):
    monkeypatch.setattr(settings, "available_cpus", lambda: cpus)
    found = read_settings(given)
    assert (found.workers, found.threads) == expected

"""What is ready before the fork, and the cache that makes a start quick."""

import json
import os
import pickle
import subprocess
import sys
from dataclasses import replace
from importlib.util import module_from_spec, spec_from_file_location

import pytest
from numba import njit
from numba.core import event

from service.app import CALCULATIONS
from service.examples import examples_for
from service.launch import kernel_cache, warming
from service.launch.kernel_cache import cache_in_use, is_kept, use_kernel_cache
from tests.service.late_code import unready_imports, unready_kernels
from tests.support import ROOT

WHOLE = pickle.dumps("compiled code")
SAMPLE = """
from numba import njit

@njit
def inner(x):
    return x + 1

@njit
def outer(x):
    return inner(x)

@njit
def rare(x):
    return x

def calculate(x):
    import not_yet_imported
    return outer(x) if x else rare(x)
"""


def test_every_kernel_is_compiled_before_the_fork(server):
    """To mend a failure, add a request to examples/requests/ that reaches what is named.

    `server` has filled the cache, so this takes the short way that every later start takes.
    """
    program = [sys.executable, "-m", "tests.service.late_code"]
    result = subprocess.run(program, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    assert json.loads(result.stdout) == []


def test_a_kernel_or_an_import_that_no_example_reaches_is_found(tmp_path):
    (tmp_path / "sample.py").write_text(SAMPLE)
    found = spec_from_file_location("sample", tmp_path / "sample.py")
    found.loader.exec_module(sample := module_from_spec(found))
    assert sorted(unready_kernels([sample])) == ["no example compiles sample.outer", "no example compiles sample.rare"]
    sample.rare(0)
    assert list(unready_kernels([sample])) == ["no example compiles sample.outer"]
    assert unready_imports(sample) == ["not_yet_imported"]


def test_a_kernel_that_is_compiled_late_is_logged_once(monkeypatch, caplog):
    monkeypatch.setitem(event._registered, "numba:compiler_lock", [])
    warming.warn_of_late_kernels()
    njit(lambda x: x)(1)
    assert caplog.messages == [warming.LATE_KERNEL]


def test_a_later_start_answers_only_the_examples_that_brought_in_code(tmp_path, monkeypatch):
    kupiec, asked = CALCULATIONS["/kupiec-test"], []

    def calculate(question):
        asked.append(question)
        monkeypatch.setitem(sys.modules, "brought_in_by_the_first", sys)
        return kupiec.calculate(question)

    def start():
        asked.clear()
        warming.answer_examples({"/kupiec-test": replace(kupiec, calculate=calculate)}, tmp_path)
        return len(asked)

    warming.answer_examples({"/kupiec-test": kupiec})
    count = len(examples_for("/kupiec-test"))
    assert (start(), start()) == (count, 1)
    (note,) = tmp_path.iterdir()
    note.write_text("[0,")
    assert start() == count > 1


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """Give a cache folder that holds one kernel."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", "")
    use_kernel_cache()
    (cache_in_use() / "area").mkdir()
    (cache_in_use() / "area" / "whole.nbi").write_bytes(WHOLE)
    return cache_in_use()


def test_files_that_a_crash_cut_short_are_removed(cache):
    (cache / "area" / "empty.nbi").touch()
    (cache / "area" / "short.nbc").write_bytes(WHOLE[:-3])
    use_kernel_cache()
    assert (cache_in_use(), is_kept(cache), os.listdir(cache / "area")) == (cache, True, ["whole.nbi"])


def test_the_read_only_cache_of_an_image_is_copied(cache, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_is_writable", lambda folder: False)
    use_kernel_cache()
    assert not is_kept(cache_in_use())
    assert (cache_in_use() / "area" / "whole.nbi").read_bytes() == WHOLE


def test_another_users_cache_is_not_loaded(cache, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: cache.stat().st_uid + 1)
    monkeypatch.setattr(kernel_cache, "_ROOT_USER", -1)
    use_kernel_cache()
    assert cache_in_use() is None


def test_only_the_latest_versions_are_kept(cache):
    for age in range(30):
        (old := cache.with_name(f"old-{age}")).mkdir()
        os.utime(old, (1000 - age, 1000 - age))
    use_kernel_cache()
    assert set(os.listdir(cache.parent)) == {cache.name, *(f"old-{age}" for age in range(19))}

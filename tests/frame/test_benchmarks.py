import sys
from types import ModuleType, SimpleNamespace

import pytest

from benchmarks.__main__ import with_part
from benchmarks.harness import times_as_fast, with_peak_memory

PAGE = "# Benchmarks\n\n## Race\n\n### Gone\n\nstale\n\n### Large\n\nkept\n\n## Other\n\nuntouched\n"


def test_writing_a_part_keeps_the_others_in_order():
    module = SimpleNamespace(TITLE="Race", PARTS={"small": ("Small", None), "large": ("Large", None)})
    assert with_part(PAGE, module, "small", "new") == PAGE.replace("Gone\n\nstale", "Small\n\nnew")


def test_a_module_of_one_part_replaces_its_section():
    module = SimpleNamespace(TITLE="Other", run=None)
    assert with_part(PAGE, module, "", "new") == PAGE.replace("untouched", "new")


def test_one_slow_case_does_not_decide_the_ratio():
    assert times_as_fast([1, 100], [1, 10_000]) == pytest.approx(10)


def fill(megabytes):
    return len(b"x" * (megabytes * 2**20))


def test_the_peak_counts_memory_that_was_given_back(monkeypatch):
    # Streamlit's test harness leaves a page as __main__, which a fresh process would run.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    (_, idle), (_, busy) = with_peak_memory(fill, 0), with_peak_memory(fill, 200)
    assert busy > max(200, idle + 100)

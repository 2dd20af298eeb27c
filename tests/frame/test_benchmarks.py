import sys
from types import ModuleType, SimpleNamespace

import pytest

from benchmarks import __main__ as runner
from benchmarks.__main__ import label, with_part
from benchmarks.harness import proofs, span, times_as_fast, with_peak_memory
from countermove.solving import Result

PAGE = "# Benchmarks\n\n## Race\n\n### Gone\n\nstale\n\n### Large\n\nkept\n\n## Other\n\nuntouched\n"


def test_writing_a_part_keeps_the_others_in_order():
    module = SimpleNamespace(TITLE="Race", PARTS={"small": ("Small", None), "large": ("Large", None)})
    assert with_part(PAGE, module, "small", "new") == PAGE.replace("Gone\n\nstale", "Small\n\nnew")


def test_a_module_of_one_part_replaces_its_section():
    module = SimpleNamespace(TITLE="Other", run=None)
    assert with_part(PAGE, module, "", "new") == PAGE.replace("untouched", "new")


def test_a_part_that_cannot_run_leaves_its_record(tmp_path, monkeypatch, capsys):
    pytest.importorskip("pyscipopt")
    page = tmp_path / "benchmarks.md"
    page.write_text(PAGE, "utf-8")
    monkeypatch.setattr(runner, "PAGE", page)
    monkeypatch.delenv("PAO_PYTHON", raising=False)
    monkeypatch.setattr(sys, "argv", ["benchmarks", str(tmp_path), "bilevel.pao", "--write"])
    runner.main()
    assert page.read_text("utf-8") == PAGE and "Not run: put `cbc`" in capsys.readouterr().out


def test_one_slow_case_does_not_decide_the_ratio():
    assert times_as_fast([1, 100], [1, 10_000]) == pytest.approx(10)


def test_a_part_names_its_machine_only_if_the_page_does_not():
    page = "Measured on Xeon, Python 3.11.10, unless a part names another machine."
    assert label("race.small", "Xeon, Python 3.11.10", page) == "`race.small`"
    assert label("race.small", "Xeon, Python 3.11.1", page) == "`race.small`, on Xeon, Python 3.11.1"


def test_a_span_gives_one_figure_if_its_ends_read_the_same():
    assert span([2.5, 0.25, 1]) == "0.25 s to 2.50 s"
    assert span([1.001, 1.002]) == "1.00 s"


def test_a_summary_names_every_case_without_a_proof():
    easy = {"easy": Result("optimal", 5, 5, 5, "exact", 2.0, None)}
    hard = {"hard": Result("stopped", 9, 9, 10, "exact", 30.0, None), "cut": Result.empty("exact", 40.0)}
    proved = "the slowest in 2.00 s."
    unproved = "**Not proved:** hard (gap 10.00\N{NO-BREAK SPACE}% after 30 s); cut (no bound after 40 s)."
    assert proofs(easy) == f"`exact` proves 1 of 1, {proved}"
    assert proofs(easy | hard) == f"`exact` proves 1 of 3, {proved} {unproved}"
    assert proofs(hard) == f"`exact` proves 0 of 2. {unproved}"


def fill(megabytes):
    return len(b"x" * (megabytes * 2**20))


def test_the_peak_counts_memory_that_was_given_back(monkeypatch):
    # Streamlit's test harness leaves a page as __main__, which a fresh process would run.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    (_, idle), (_, busy) = with_peak_memory(fill, 0), with_peak_memory(fill, 200)
    assert busy > max(200, idle + 100)

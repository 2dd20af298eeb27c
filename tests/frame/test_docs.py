import re
import shlex
import shutil

import pytest

from countermove.cli.commands import NAMES
from countermove.cli.main import main
from countermove.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def commands():
    for page in PAGES:
        for block in re.findall(r"^```sh\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE):
            for line in block.replace("\\\n", " ").splitlines():
                if (words := shlex.split(line, comments=True)) and words[0] == "countermove":
                    yield pytest.param(words[1:], id=f"{page.stem}: {' '.join(words[1:3])}")


@pytest.mark.parametrize("arguments", list(commands()))
def test_a_documented_command_runs(countermove, arguments, tmp_path):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    done = countermove(*arguments, cwd=tmp_path)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "still running" not in line]) == (
        0,
        [],
    )
    assert done.stdout.strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]


@pytest.mark.parametrize("command", ["", *NAMES])
def test_the_manual_names_every_flag(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    flags = set(re.findall(r"--[\w-]+", capsys.readouterr().out.split("\n\n")[0]))
    assert not flags - set(re.findall(r"--[\w-]+", (ROOT / "docs" / "command-line.md").read_text("utf-8")))


def test_the_documented_python_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    for page in PAGES:
        for block in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE):
            exec(block, {})
    assert capsys.readouterr().out.startswith("optimal")

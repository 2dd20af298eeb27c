import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from countermove.cli import solving
from countermove.network import Network
from countermove.paths import ROOT
from countermove.problems.bilevel import PROBLEM, Settings
from countermove.solving import Monitor

GAME = ("--leader-budget", 2, "--follower-budget", 0, "--threshold", 2, "--profits", "1,5")


@pytest.fixture
def star(tmp_path):
    path = tmp_path / "star.csv"
    path.write_text("source,target,weight\nhub,a,2\nhub,b,2\n")
    return path


def test_json_holds_the_promised_fields(countermove, star):
    result = countermove("competitive", star, *GAME, "--json").json
    assert result.keys() >= {"status", "value", "lower_bound", "upper_bound", "method", "seconds", "trace"}
    promised = {"leader_seeds": ["hub"], "follower_seeds": [], "reply_proved": True}
    assert result["decision"].items() >= promised.items()
    assert (result["status"], result["value"], result["trace"][-1]["upper_bound"]) == ("optimal", 11, 11)


def test_the_summary_is_a_sentence_and_a_node_table_counts(countermove, star, tmp_path):
    nodes = tmp_path / "nodes.csv"
    nodes.write_text("id,value,positive_threshold\na,10,\nb,1,3\n")
    done = countermove("competitive", star, "--nodes", nodes, *GAME)
    assert done.stdout.startswith("Seeding b and hub earns 52")
    assert "Proved optimal" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((*GAME, "--profits", "1,2,3"), "must not rise"),
        ((*GAME, "--profits", "many"), "numbers separated by commas"),
        ((*GAME, "--method", "magic"), "improved-decomposition"),
        ((*GAME, "--time-limit", "-1"), "--time-limit"),
        ((*GAME, "--nodes", "missing.csv"), "missing.csv"),
        (("--leader-budget", 1), "--follower-budget"),
    ],
)
def test_bad_input_is_one_message_and_exit_2(countermove, star, arguments, words):
    done = countermove("competitive", star, *arguments, "--json")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert words in done.stderr


def test_a_port_in_use_is_explained(countermove):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = countermove("--no-browser", "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "another --host or --port" in done.stderr


def test_the_time_limit_holds_when_the_solver_does_not_listen():
    script = (
        "from dataclasses import replace; from countermove.cli.solving import solve_and_print\n"
        "from countermove.network import Network\n"
        "from countermove.problems.bilevel import PROBLEM, Settings\n"
        "from tests.frame import tasks\n"
        "problem = replace(PROBLEM, solver=lambda *_, **signals: tasks.deaf(**signals))\n"
        "solve_and_print(problem, Network(), Settings(time_limit=0.2), True)"
    )
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, timeout=120, check=True
    )
    result = json.loads(output.stdout)
    assert (result["status"], result["decision"], result["upper_bound"]) == ("stopped", "early", 9)


@pytest.mark.parametrize("time_limit", [None, 60])
def test_a_long_run_with_no_limit_says_how_to_stop_it(monkeypatch, capsys, time_limit):
    def slow(*_, on_progress, stop):
        monitor = Monitor("slow", None, on_progress, stop)
        monitor.record(lower=3, upper=4)
        time.sleep(1)
        return monitor.result("stopped")

    monkeypatch.setattr(solving, "LONG_SECONDS", 0.5)
    solving.solve_and_print(replace(PROBLEM, solver=slow), Network(), Settings(time_limit=time_limit), True)
    output, said = capsys.readouterr()
    assert json.loads(output)["upper_bound"] == 4
    assert [words in said for words in ("gap is 25.00", "Ctrl-C", "--time-limit")] == [not time_limit] * 3


def test_redirected_output_keeps_every_alphabet(tmp_path):
    path = tmp_path / "names.csv"
    path.write_text("source,target,weight\nتهران,a,2\nتهران,b,2\n", "utf-8")
    narrow = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = [sys.executable, "-m", "countermove", "competitive", path, *map(str, GAME)]
    done = subprocess.run(command, env=narrow, capture_output=True, timeout=300, check=True)
    assert "تهران" in done.stdout.decode("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no broken-pipe signal")
def test_a_reader_that_leaves_early_causes_no_traceback(star):
    command = [sys.executable, "-m", "countermove", "inspect", star]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)

import json
import socket
import subprocess
import sys

import pytest

from core import ROOT

GAME = ("--leader-budget", 2, "--follower-budget", 0, "--threshold", 2, "--profits", "1,5")


@pytest.fixture
def star(tmp_path):
    path = tmp_path / "star.csv"
    path.write_text("source,target,weight\nhub,a,2\nhub,b,2\n")
    return path


def test_json_holds_the_promised_fields(countermove, star):
    result = countermove("competitive", star, *GAME, "--json").json
    assert result.keys() >= {"status", "value", "lower_bound", "upper_bound", "method", "seconds", "trace"}
    assert result["decision"] == {"leader_seeds": ["hub"], "follower_seeds": [], "reply_proved": True}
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
        "from types import SimpleNamespace as Stub; from cli.solving import solve_and_print\n"
        "from core.network import Network; from core.solving import SolverSettings\n"
        "from tests.frame import tasks\n"
        "problem = Stub(run=lambda *_, **signals: tasks.deaf(**signals))\n"
        "solve_and_print(problem, Network(), SolverSettings(time_limit=0.2), True)"
    )
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, timeout=120, check=True
    )
    result = json.loads(output.stdout)
    assert (result["status"], result["decision"], result["upper_bound"]) == ("stopped", "early", 9)


def test_a_reader_that_leaves_early_causes_no_traceback(star):
    command = [sys.executable, ROOT / "countermove_launcher.py", "inspect", star]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)

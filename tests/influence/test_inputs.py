import numpy as np
import pytest

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence import PROBLEM, Seeding, Settings
from countermove.problems.influence.settings import arc_probabilities
from countermove.reading.samples import load_sample
from tests.influence.cases import network_of
from tests.refusals import refused

KARATE = load_sample("karate")
FORK = [(0, 2), (1, 2)]


@pytest.mark.parametrize(
    ("network", "changes", "words"),
    [
        (KARATE, {"probability": 1.5}, "between 0 and 1"),
        (KARATE, {"probability": -0.1}, "between 0 and 1"),
        (KARATE, {"probability": float("nan")}, "between 0 and 1"),
        (network_of(3, FORK, probability=[0.5, 2]), {}, "n1 → n2 is 2"),
        (network_of(3, FORK, probability=[np.nan, 1]), {}, "n0 → n2 is blank"),
        (network_of(3, FORK, probability=[0.7, 0.6]), {"model": "lt"}, '"n2" sum to 1.3. Rescale'),
        (KARATE, {"strength": "column"}, "no probability column"),
        (KARATE, {"strength": "weight"}, "between 0 and 1"),
        (KARATE, {"seed_count": 35}, "from 1 to 34 seeds"),
        (KARATE, {"seed_count": 0}, "--seeds. is 0.* 1 or more"),
        (KARATE, {"scenarios": 0}, "--scenarios. is 0"),
        (KARATE, {"holdout": 1}, "2 or more"),
        (KARATE, {"replications": 1}, "2 or more"),
        (KARATE, {"scenarios": 10**12}, "memory"),
        (KARATE, {"holdout": 10**12}, "memory"),
        (Network(), {}, "no nodes"),
    ],
)
def test_refusals_come_before_any_work(network, changes, words):
    with refused(words):
        PROBLEM.check(network, Settings(**changes))


@pytest.mark.parametrize(
    ("columns", "changes", "expected"),
    [
        ({}, {}, [0.1, 0.1]),
        ({}, {"model": "lt"}, [0.5, 0.5]),
        ({}, {"strength": "in-degree"}, [0.5, 0.5]),
        ({"probability": [0.1, 0.3]}, {"model": "lt", "rescale": True}, [0.1, 0.3]),
        ({"probability": [0.1, 0.3]}, {"strength": "constant"}, [0.1, 0.1]),
        ({"weight": [2, 6]}, {"model": "lt", "strength": "weight", "rescale": True}, [0.25, 0.75]),
    ],
)
def test_where_probabilities_come_from(columns, changes, expected):
    assert arc_probabilities(network_of(3, FORK, **columns), Settings(**changes)).tolist() == expected


@pytest.mark.parametrize("seeds", [("1", "2"), ("1", "1", "2"), ("1", "2", "nobody")])
def test_an_illegal_answer_is_not_rescored(seeds):
    with pytest.raises(InputError):
        PROBLEM.rescore(KARATE, Settings(), Seeding(seeds))


def test_settings_follow_a_new_network():
    adapted = PROBLEM.adapt(network_of(2, [(0, 1)]), Settings(strength="weight"))
    assert (adapted.seed_count, adapted.strength) == (1, None)


def test_the_command(countermove, tmp_path):
    (tmp_path / "fork.csv").write_text("source,target,probability\na,c,1\nb,c,1\nc,d,1\n")
    command = ("influence", tmp_path / "fork.csv", "--directed", "--seeds", 2, "--scenarios", 20)
    answer = countermove(*command, "--model", "ic", "--replications", 3, "--json").json
    assert (answer["status"], answer["value"], answer["decision"]["seeds"]) == ("optimal", 4, ["a", "b"])
    assert answer["holdout"] == {"mean": 4, "low": 4, "high": 4}
    assert answer["decision"]["replications"]["gap"] == 0
    done = countermove(*command, "--model", "lt")
    assert done.returncode == 2 and "--rescale" in done.stderr
    summary = countermove(*command, "--model", "lt", "--rescale").stdout
    assert (
        "Seeding a and b is expected to reach 4 of 4 people" in summary and "20 sampled scenarios" in summary
    )

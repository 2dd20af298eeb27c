import numpy as np
import pytest

from countermove.network import Network
from countermove.problems.influence import PROBLEM, Settings
from countermove.problems.seeds import must_and_never, nodes_named
from tests.refusals import refused

PEOPLE = Network(ids=("1", "2", "3", "4", "@ann"), labels=("Amara", "Ben", "Ben", "1", "Ann"))
COSTS = np.array([0.1, 0.2, 1, 1, 1])


def test_a_name_is_an_id_first_then_a_label_then_either_in_any_case():
    assert nodes_named(PEOPLE, ["1", "Amara", "amara", "@ANN", "3"], "The list") == [0, 0, 0, 4, 2]


def test_a_node_named_twice_is_paid_for_once_and_costs_add_up_as_on_paper():
    must, never = must_and_never(PEOPLE, ["1", "Amara", "2"], ["Ann"], COSTS, 0.3)
    assert (np.flatnonzero(must).tolist(), np.flatnonzero(never).tolist()) == ([0, 1], [4])


@pytest.mark.parametrize(
    ("must", "never", "limit", "words"),
    [
        (["Amra"], [], "", '--must.*"Amra".*unknown.*Did you mean "Amara"'),
        ([], ["Zed"], "", '--never.*"Zed".*unknown.*take it out'),
        (["Ben"], [], "", '"Ben".*ids 2 and 3'),
        (["Ann"], ["@ann"], "", '"Ann" cannot be in both'),
        (["Ann", "1"], [], "", '"Amara" and "Ann".*costs 1.1.*budget of 1'),
        (["Ann", "3"], [], "the 1 seed allowed", "more than the 1 seed allowed"),
    ],
)
def test_bad_lists_are_refused_by_name(must, never, limit, words):
    with refused(words):
        must_and_never(PEOPLE, must, never, COSTS, 1, limit)


def test_another_network_keeps_the_names_that_it_knows():
    adapted = PROBLEM.adapt(PEOPLE, Settings(must=("Zed", "ann"), never=("9", "2")))
    assert (adapted.must, adapted.never) == (("ann",), ("2",))

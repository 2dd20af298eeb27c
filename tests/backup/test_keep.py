from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest

from countermove.network import generators
from countermove.problems.backup import PROBLEM, Settings, build_instance
from countermove.problems.backup.evaluation import value_at
from tests.frame.examples import swept


@pytest.mark.parametrize("seed", range(40))
def test_the_best_placement_beside_those_that_stand(seed):
    random, network = np.random.default_rng(seed), generators.tree(8)
    count, failure = int(random.integers(1, 6)), float(random.choice([0, 0.3, 0.9]))
    kept = random.permutation(np.repeat(range(8), 1 + bool(failure)))[
        : random.integers(1, count + 1)
    ].tolist()
    free = Settings(failure=failure, open_count=count, penalty=40.0 if count == 1 else None)
    instance, asked = build_instance(network, free), replace(free, keep=network.ids_of(kept))
    added = combinations_with_replacement(range(8), count - len(kept))
    best = min(value_at(instance, (*kept, *each)) for each in added)
    result = PROBLEM.solve(network, asked)
    assert (result.status, result.value) == ("optimal", pytest.approx(best))
    assert not Counter(asked.keep) - Counter(result.decision.facilities)
    assert PROBLEM.rescore(network, asked, result.decision) == pytest.approx(best)


def test_the_best_pairs_at_other_chances_keep_it_too():
    network = generators.tree(12)
    found = swept("backup", network, Settings(keep=network.ids[-1:]), failure=(0, 0.95))
    assert all(network.ids[-1] in each.result.decision.facilities for each in found.points)

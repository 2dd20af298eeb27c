"""A board is made from the instance alone, and stays as it is while a move is made on it."""

from dataclasses import replace
from functools import cache

import networkx as nx
import pytest

from countermove.figures.catalogue import view_of
from countermove.figures.moves import Picks
from countermove.network.convert import from_networkx
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.solving import Solved
from tests.frame.examples import moments, question

SAMPLED = {"scenarios": 20, "holdout": 50, "advice": False}
CASES = [
    ("influence", "followers", SAMPLED),
    ("influence", "karate", SAMPLED | {"seed_count": 5}),
    ("competitive", "village", {}),
    (
        "competitive",
        "large",
        {"method": "heuristic", "threshold": 1.0, "profits": (1.0, 5.0), "time_limit": 2.0},
    ),
    ("fortification", "us-cities", {}),
    ("backup", "us-cities", {"open_count": 3}),
    *(("bilevel", None, {"text": example_text(key)}) for key in KEYS),
]


@cache
def answers(case):
    """The solver's answer last, after other plans that it met."""
    name, sample, changes = CASES[case]
    network, settings = question(name, None if sample == "large" else sample, **changes)
    if sample == "large":
        network = from_networkx(nx.barabasi_albert_graph(700, 1, seed=1))
    runs = [each for each in moments(name, network, settings) if each.result.decision is not None]
    if name in ("influence", "competitive"):
        other = view_of(name).problem.solve(network, replace(settings, must=network.ids[-2:]))
        runs.insert(0, Solved(network, settings, other))
    return runs


@pytest.mark.parametrize("case", range(len(CASES)))
def test_the_first_movers_board_is_the_same_whatever_the_solver_found(case):
    view, runs = view_of(CASES[case][0]), answers(case)
    assert CASES[case][0] == "bilevel" or len({each.result.value for each in runs}) > 1
    shown = set()
    for each in runs:
        for side in view.sides(each)[:1]:
            # It is drawn without a result.
            board = side.board(replace(each, result=None))
            shown.add((side.prompt, repr(side.rule), board.to_json()))
    assert len(shown) <= 1


@pytest.mark.parametrize("case", [at for at, each in enumerate(CASES) if each[0] != "bilevel"])
def test_every_pick_is_drawn_and_nothing_else_moves(case):
    answer = answers(case)[-1]
    for side in view_of(CASES[case][0]).sides(answer):
        rule, board = side.rule, side.board(answer)
        assert isinstance(rule, Picks)
        # The last on the list are the least likely to be on the board.
        move = rule.kept(tuple(reversed(rule.names))[:50])
        played = rule.with_unseen(side.play(answer, move).picture, move)
        for picture, picks in ((rule.shown_on(board, move[:1]), move[:1]), (played, move)):
            assert picture.places().keys() >= set(picks)
            assert picture.places().items() >= board.places().items()
            assert len(picture.frames) == len(board.frames)
            for part in ("xaxis", "yaxis", "margin"):
                assert picture.ground["layout"][part] == board.ground["layout"][part]

"""Each recognised form, cut and bound of an interdiction, against a list of every move and reply."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from countermove.problems.bilevel import Settings, cuts, greedy_replies, knapsack, packing, sparse_table
from countermove.problems.bilevel.formats import parse, read_path, to_text
from countermove.problems.bilevel.gallery import example_text
from countermove.problems.bilevel.greedy_replies import GreedyReplies
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.program import Row, terms_of
from countermove.problems.bilevel.turns import Knapsack, Node
from countermove.problems.bilevel.what_if import best_reply
from tests.bilevel.enumeration import agrees, in_fractions
from tests.bilevel.games import FORMS, random_game
from tests.bilevel.programs import interdiction_text
from tests.solving import solve


def nothing():
    pass


def proves(result, optimum):
    """With no bound on the way on the wrong side of it."""
    holds = all(point.lower_bound is None or point.lower_bound <= optimum for point in result.trace)
    return holds and (result.status, result.value) == ("optimal", optimum)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("knapsacks", "kind"), [(1, "item"), (3, "cut")])
def test_an_interdiction_is_recognised_however_it_is_written(form, knapsacks, kind):
    kinds = set()
    for seed in range(8):
        game = random_game(seed, 6, knapsacks=knapsacks, least=1)
        program = game.program(form, budget_under=("leader", "follower")[seed % 2])
        found, result = interdiction_of(program), solve(program)
        assert (found.budget, [item.cost for item in found.items]) == (game.budgets[0], list(game.costs[0]))
        assert proves(result, game.optimum()), to_text(program)
        assert result.decision.unblocked == game.values()[1][0]
        kinds |= {step.kind for step in result.steps}
    assert kinds - {"relaxation", "proved"} == {kind}


@pytest.mark.parametrize(
    "rows",
    [
        "y0 <= 2 - x0; y1 <= 1 - x1",
        "y0 = 1 - x0; y1 <= 1 - x1",
        "y0 + y1 <= 2 - 2 x0; y1 <= 1 - x1",
        "y0 <= 1 - x0; y0 <= 1 - x1",
        "y0 <= 1 - x0; y0 >= x0; y1 <= 1 - x1",
    ],
)
def test_a_row_that_does_something_else_is_not_taken_for_blocking(rows):
    program = parse(
        f"leader binary x0, x1; min 3 y0 + 2 y1; x0 + x1 <= 1\n"
        f"follower integer y0, y1; max 3 y0 + 2 y1; y0, y1 <= 2; {rows}"
    )
    assert interdiction_of(program) is None
    assert agrees(solve(program), *in_fractions(program))


def test_items_that_may_be_negative_are_blocked_from_both_sides():
    monotone = set()
    for seed in range(16):
        text = interdiction_text(seed, items=3, knapsacks=seed % 2, kind=("integer", "")[seed % 4 // 2])
        program = parse(f"{text}\ny1 >= -1\ny1 >= x1 - 1")
        if game := interdiction_of(program):
            monotone.add(game.is_monotone)
        assert agrees(solve(program), *in_fractions(program)), to_text(program)
    assert monotone == {True, False}


@pytest.mark.parametrize("kind", ["binary", "integer", ""])
def test_blocks_that_cost_the_leader_are_forced_or_are_counted_exactly(kind):
    for seed in range(12):
        program = parse(interdiction_text(seed, items=3, knapsacks=1 + seed % 2, kind=kind))
        leader, (aim, first) = program.leader, (program.leader.objective, program.leader.variables[0])
        leader = (
            replace(leader, objective=replace(aim, terms=terms_of([(0, 1.5), (1, -1), *aim.terms]))),
            replace(leader, rows=(Row(terms_of(enumerate([1, 1, 1])), "=", 2),)),
            replace(leader, variables=(replace(first, lower=1), *leader.variables[1:])),
            replace(leader, variables=(replace(first, upper=0), *leader.variables[1:])),
        )[seed // 3]
        program = replace(program, leader=leader)
        assert agrees(solve(program), *in_fractions(program)), to_text(program)


@pytest.mark.parametrize("most_cuts", [200, 0])
def test_branch_and_cut_agrees_with_enumeration(most_cuts, monkeypatch):
    """With room for only two cuts, some that are tight have to make way."""
    monkeypatch.setattr(cuts, "_MOST_CUTS", most_cuts)
    monkeypatch.setattr(cuts, "_SPARE_CUTS", 2)
    for seed in range(36):
        game = random_game(seed, 11 if most_cuts else 7, budgets=1 + seed % 2, knapsacks=2 + seed % 3)
        assert proves(solve(game.program()), game.optimum()), game.text()


def test_no_move_leaves_the_follower_less_than_a_greedy_cut_says():
    stand_ins = 0
    for seed in range(120):
        game, random = random_game(seed, 8, knapsacks=1 + seed % 5), np.random.default_rng(seed)
        numbers = (game.weights.T, game.capacities, np.ones(8), game.profits)
        greedy = GreedyReplies(*(np.ascontiguousarray(each, float) for each in numbers))
        sets, values = game.values()
        for _ in range(4):
            worths = greedy.worths(random.uniform(-0.3, 1.3, 8).clip(0, 1))
            assert ((1 - sets) @ worths <= values).all()
            stand_ins += ((worths > 0) & (worths < game.profits)).any()
    assert stand_ins > 50


def test_a_greedy_cut_holds_for_items_taken_several_times():
    for seed in range(60):
        game, random = random_game(seed, 5, knapsacks=2, share=(0.5, 2)), np.random.default_rng(seed)
        most = random.integers(0, 4, 5)
        numbers = (game.weights.T, game.capacities, most, game.profits)
        greedy = GreedyReplies(*(np.ascontiguousarray(each, float) for each in numbers))
        worths = greedy.worths(random.uniform(0, 1, 5))
        replies = np.array(list(itertools.product(*(range(each + 1) for each in most))))
        replies = replies[(replies @ game.weights.T <= game.capacities).all(axis=1)]
        for blocked in map(np.array, itertools.product((0, 1), repeat=5)):
            assert worths @ (1 - blocked) <= (replies[replies @ blocked == 0] @ game.profits).max()


def test_the_best_packing_agrees_with_enumeration():
    for seed in range(240):
        game = random_game(seed, 1 + seed % 11, share=(0, 1.1))
        (weights,), (capacity,) = game.weights, game.capacities
        items = np.flatnonzero((game.profits > 0) & (weights <= capacity))
        numbers = (each[items].astype(object) for each in (weights, game.profits))
        taken = items[packing.best_packing(*numbers, int(capacity), nothing)]
        assert len(set(taken)) == len(taken) and weights[taken].sum() <= capacity
        assert game.profits[taken].sum() == game.values()[1][0]


def test_a_knapsack_with_too_many_packings_is_left_to_branch_and_bound(monkeypatch):
    monkeypatch.setattr(packing, "_MOST_PACKINGS", 0)
    for game in map(random_game, range(8)):
        assert proves(solve(game.program()), game.optimum())


@pytest.mark.parametrize(("most_states", "memory"), [(10**6, 2**20), (6, 2**20), (10**6, 600)])
def test_the_sparse_table_bounds_every_node(most_states, memory, monkeypatch):
    """Whatever the price, the threshold, the room for states and the coarseness of the window's tables."""
    monkeypatch.setattr(sparse_table, "_BYTES_FOR_FINE_TABLE", memory)
    monkeypatch.setattr(sparse_table, "_LEAST_FINE", 1)
    monkeypatch.setattr(sparse_table, "_MOST_FINE", 1)
    tight = tried = 0
    for seed in (seed for seed in range(48) if seed % 4 < 3):
        game = random_game(seed, 9, least=seed % 2, share=(0.3, 0.6))
        game = game._replace(profits=np.maximum(1, game.profits))
        order = np.argsort(game.weights[0] / game.profits, kind="stable")
        game = game._replace(
            profits=game.profits[order], costs=game.costs[:, order], weights=game.weights[:, order]
        )
        lists = (game.costs[0], game.weights[0], game.profits, game.budgets[0], game.capacities[0])
        sack = Knapsack(*(each.tolist() for each in lists))
        if not sparse_table.suits(sack, window := max(sack.weights) + seed % 3):
            continue
        threshold, price = int(game.optimum()) + seed % 7, 10.0 ** (seed % 5 - 2)
        table = sparse_table.SparseTable(sack, window, most_states, threshold, price, nothing)

        def least_below(node, sack=sack, table=table):
            if node.decided == len(sack.costs):
                value = node.profits.max()
            else:
                value = min(map(least_below, knapsack._children(sack, node)))
            assert table.least(node) <= value
            return value

        root = Node(0, (), sack.budget, np.array([sack.capacity]), np.array([0]), sack.capacity, 0)
        assert least_below(root) == game.optimum()
        tight, tried = tight + (table.least(root) == game.optimum()), tried + 1
    assert tried > 25 and tight >= (10 if memory > 600 and most_states > 6 else 1)


def test_a_search_on_sparse_tables_agrees_with_enumeration(monkeypatch):
    built = []
    monkeypatch.setattr(knapsack, "_FIRST_CELLS", 40)
    monkeypatch.setattr(knapsack, "_MOST_CELLS", 40)
    monkeypatch.setattr(knapsack, "_CELLS_A_NODE", 10)
    monkeypatch.setattr(knapsack, "_NODES_BEFORE_GREEDY", 2)
    monkeypatch.setattr(knapsack, "_SPARSE_TABLES", ((1, 50), (2, 10**4)))
    original = sparse_table.SparseTable.least
    monkeypatch.setattr(sparse_table.SparseTable, "least", lambda *both: built.append(1) or original(*both))
    for seed in range(24):
        game = random_game(seed, 13, share=(0.25, 0.5))
        assert proves(solve(game.program()), game.optimum()), game.text()
    assert len(built) > 200


def test_the_first_answer_blocks_nothing():
    for knapsacks in (1, 3):
        game, values = random_game(2, 12, knapsacks=knapsacks), []
        solve(game.program(), on_progress=lambda progress, seen=values: seen.append(progress.best.value))
        assert next(filter(None, values)) == game.values()[1][0] > values[-1]


def test_the_pages_example_needs_no_greedy_kernel(monkeypatch):
    monkeypatch.setattr(greedy_replies, "_pack", None)
    settings = Settings(text=example_text("customs"))
    assert solve(parse(settings.text)).status == best_reply(settings, (1, 0, 1, 0, 0, 0)).status == "optimal"


@pytest.mark.parametrize(
    ("name", "value"), [("interKP-200-100-3-3", 3312), ("interKP-500-100-9-1", 0), ("weish08-0", 1283)]
)
def test_published_optima(shared_data, name, value):
    assert proves(solve(parse(read_path(shared_data / "bilevel" / "hard" / f"{name}.mps"))), value)

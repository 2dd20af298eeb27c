import threading
from dataclasses import replace

import pytest
from pydantic import TypeAdapter

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, Plan, Settings, evaluate, knapsack, program_of
from countermove.problems.bilevel.formats import parse, read_path, to_text
from countermove.problems.bilevel.gallery import FOLDER, example_text
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.what_if import best_reply
from tests.bilevel.enumeration import agrees, in_fractions
from tests.bilevel.programs import interdiction_text, made_whole, small_program
from tests.solving import solve

MOORE_BARD = example_text("moore-bard")


@pytest.mark.parametrize("degenerate", [False, True])
def test_whole_programs_agree_with_enumeration(degenerate):
    """With ties, equality rows, leader rows and free variables."""
    statuses = set()
    for seed in range(150):
        program = made_whole(small_program(seed, degenerate, (seed % 3, 1 + seed % 2)), seed)
        status, value = in_fractions(program)
        statuses.add(status)
        assert agrees(solve(program), status, value), to_text(program)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        ({}, "item"),
        ({"unit": 0.125}, "item"),
        ({"unit": 10**9}, "item"),
        ({"knapsacks": 2}, "cut"),
        ({"kind": "integer", "items": 3}, "cut"),
        ({"kind": "", "items": 3}, "cut"),
        ({"quota": True}, "reply"),
    ],
)
def test_interdiction_agrees_with_enumeration(shape, kind):
    kinds = set()
    for seed in range(12):
        program = parse(interdiction_text(seed, **shape))
        result = solve(program)
        assert agrees(result, *in_fractions(program)), to_text(program)
        kinds |= {step.kind for step in result.steps}
    assert kind in kinds


def test_a_coarse_table_and_few_packings_prove_the_same(monkeypatch):
    programs = [parse(interdiction_text(seed, items=12)) for seed in range(8)]
    values = [solve(program).value for program in programs]
    monkeypatch.setattr(knapsack, "_FIRST_CELLS", 60)
    monkeypatch.setattr(knapsack, "_CELLS_A_NODE", 20)
    monkeypatch.setattr(knapsack, "_MOST_PACKINGS", 3)
    assert [solve(program).value for program in programs] == values


@pytest.mark.parametrize("key", ["moore-bard", "town-and-chain", "customs"])
def test_the_gallery_agrees_with_enumeration(key):
    program = program_of(example_text(key))
    assert agrees(solve(program), *in_fractions(program, range(11)))
    assert (interdiction_of(program) is not None) == (key == "customs")


def test_whole_values_print_and_save_as_whole_numbers(countermove):
    done = countermove("bilevel", FOLDER / "moore-bard.txt", "--json")
    assert repr(done.json["decision"]["x"] + done.json["decision"]["y"]) == "[2, 2]"
    relaxed = countermove("bilevel", FOLDER / "moore-bard.txt", "--relax-integers", "--json").json
    assert (relaxed["value"], relaxed["decision"]["x"]) == (18, [8])
    plan, adapter = solve(parse(MOORE_BARD)).decision, TypeAdapter(Plan)
    assert adapter.validate_json(adapter.dump_json(plan)) == plan


@pytest.mark.parametrize(
    ("text", "method", "words"),
    [
        (MOORE_BARD, "annealing", '"annealing" takes only continuous variables, and x and y'),
        (MOORE_BARD, "genetic", '"genetic" takes only continuous'),
        (MOORE_BARD.replace("integer x, y", "integer y"), "exact", '"x" is continuous.*Add "integer x"'),
        ("leader: max y - x\nfollower: min y; y >= x; integer x, y", "exact", '"x" has no bound.*<= x <='),
    ],
)
def test_what_cannot_be_proved_is_refused_by_name(text, method, words):
    with pytest.raises(InputError, match=words):
        PROBLEM.solve(Network(), Settings(text=text, method=method))


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"y": (4,)}, "not the follower's best"), ({"x": (2.5,)}, "not a whole"), ({"y": (1,)}, "breaks")],
)
def test_a_plan_is_confirmed_by_solving_the_follower_again(changes, words):
    program = parse(MOORE_BARD)
    with pytest.raises(InputError, match=words):
        evaluate(program, replace(solve(program).decision, **changes))


def test_a_move_meets_the_followers_whole_reply():
    settings = Settings(text=MOORE_BARD)
    replies = [best_reply(settings, (x,)) for x in (0, 1, 2, 3, 8, 2.5)]
    assert [reply.value for reply in replies] == [None, 21, 22, 13, 18, None]
    assert list(map(str, replies[-1].notes)) == ["x must be a whole number."]


@pytest.mark.parametrize("shape", [{}, {"knapsacks": 3}, {"quota": True}])
def test_stop_leaves_an_answer_and_valid_bounds(shape):
    program, stop = parse(interdiction_text(3, items=12, **shape)), threading.Event()
    optimum = solve(program).value

    def stop_at_a_plan(progress):
        if progress.best.decision and progress.best.upper_bound is not None:
            stop.set()

    result = solve(program, stop=stop, on_progress=stop_at_a_plan)
    assert result.lower_bound <= optimum <= result.upper_bound == evaluate(program, result.decision)
    assert solve(program, time_limit=1e-9).status == "stopped"


@pytest.mark.parametrize(
    ("name", "value"),
    [("2AP05-1", -36), ("K5030W01.KNP", 2956), ("miblp_20_15_50_0110_10_2", -398), ("p0033-0.900000", 4679)],
)
def test_published_optima(shared_data, name, value):
    program = parse(read_path(shared_data / "bilevel" / "integer" / f"{name}.mps"))
    assert agrees(solve(program), "optimal", value)

"""Copy as Python gives the page's own answer."""

import ast
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from countermove.api.code import SAVED_NETWORK, python_for, reading_call
from countermove.api.wording import literal
from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.network import Network
from countermove.network.editing import change_nodes
from countermove.network.writers import graphml
from countermove.reading import read_path
from countermove.reading.samples import load_sample
from countermove.solving import Solved


def answered_again(problem, network, settings, sample=None):
    result, names = problem.solve(network, settings), {}
    code = python_for(problem, Solved(network, settings, result), sample)
    exec(code, names)
    assert (names["answer"].status, names["answer"].value) == (result.status, result.value), code
    return code


@pytest.mark.parametrize(
    ("page", "changes"),
    [
        *((page, {}) for page in ENTRIES),
        (
            "influence",
            {"model": "lt", "strength": "in-degree", "budget": 45.5, "must": ("Park Gym",)}
            | {"true_reach": False, "scenarios": 30},
        ),
        ("fortification", {"threat": "chance", "failure": 0.2, "price": 2.0, "currency": "$"}),
        ("backup", {"pair": ("Westport", "Pinecrest"), "change": "lengths", "budget": 5.0}),
        ("backup", {"pair": ("Westport", "Pinecrest"), "open_count": 3}),
    ],
)
def test_an_example_is_answered_again(page, changes):
    problem = problem_named(page)
    sample = problem.opening.sample
    network = load_sample(sample) if sample else Network()
    answered_again(problem, network, replace(problem.opening.settings, **changes), sample)


def test_own_files_are_read_again_until_the_network_is_edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "towns.csv").write_text("id,x,y,2020,2030\nA,0,0,1,9\nB,5,0,4,1\nC,9,0,2,1\n")
    (tmp_path / "depots.csv").write_text("id,x,y\nW,0,1\nE,9,1\nM,5,5\n")
    network = read_path(tmp_path / "towns.csv", sites=tmp_path / "depots.csv", columns={"demand": "2030"})
    problem = problem_named("fortification")
    settings = problem.adapt(network, replace(problem.opening.settings, protect=1, attack=1))
    assert 'sites="depots.csv"' in answered_again(problem, network, settings)

    edited = change_nodes(network, {1: {"demand": 70.0}})
    assert reading_call(edited) is None
    (tmp_path / SAVED_NETWORK).write_bytes(graphml(edited))
    assert SAVED_NETWORK in answered_again(problem, edited, settings)


@given(st.text(st.characters()))
def test_text_stays_text(text):
    assert ast.literal_eval(literal(text)) == text

"""What a manager reads: no jargon, short headlines, and one style for numbers and money."""

import io
import json
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as some
from pptx import Presentation

from countermove.figures.catalogue import ENTRIES, problem_named, view_of
from countermove.figures.holding import finding_of
from countermove.figures.options import make_option, rate, ready_options, shortlist_of
from countermove.figures.proof import proof_replay
from countermove.figures.replay import replay_of
from countermove.figures.slides import deck_of
from countermove.network import Network
from countermove.network.columns import column_of
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.solving.options import Option
from countermove.solving.plans import TEMPTING
from countermove.text import Names, counted, headline
from tests.frame.dashboard import Dashboard
from tests.frame.examples import question, solved, swept
from tests.network.reading import read

METHODS = "|".join({method for name in ENTRIES for method in problem_named(name).methods})
JARGON = re.compile(
    rf"\b[Nn]odes?\b|\b(milp|ris|pso|ic|lt)\b|^({METHODS})$|[(\"]({METHODS})[)\"]|(^|[ (])--[a-z]"
    r"|\b[a-z]+_cost\b|\d\s(bn|tn)\b|\((m|b)illions\)"
)
SHOWN = {"name", "text", "hovertext", "ticktext", "hovertemplate", "caption", "heading", "label"}

# A page, a sample, and what is asked there. Between them they meet every kind of headline.
PRICED = {"price": 0.1, "per": "year", "currency": "CHF", "demand_unit": "tonne"}
QUICK = {"scenarios": 40, "true_reach": False, "holdout": 200}
QUESTIONS = [
    ("competitive", None, {}),
    ("competitive", "karate", {"leader_budget": 5.0, "follower_budget": 2.0, "method": "heuristic"}),
    ("influence", None, QUICK | {"seed_count": 6, "deadline": 3}),
    ("influence", "creators", QUICK | {"budget": 500.0, "objective": "value", "method": "greedy"}),
    ("influence", "karate", QUICK | {"target_share": 0.4, "deadline": 3, "objective": "value"}),
    ("influence", None, QUICK | {"group": "district", "floor": 0.1, "seed_count": 5}),
    ("influence", None, QUICK | {"group": "district", "floor": 0.9, "seed_count": 1, "deadline": 2}),
    ("influence", "karate", QUICK | {"rumour": ("1", "34"), "block": 4, "deadline": 3}),
    ("influence", "karate", QUICK | {"rumour": ("1", "2", "34"), "block": 0}),
    ("fortification", None, {}),
    ("fortification", None, {"protect": 0}),
    ("fortification", None, {"attack": 0}),
    ("fortification", None, PRICED | {"protect": 5, "threat": "chance", "failure": 0.1}),
    ("fortification", "spain-depots", {"protect_budget": 9.0, "demand_unit": "tonne", "per": "week"}),
    ("fortification", "river-valley", {"targets": "roads", "protect": 2, "attack": 1}),
    ("fortification", "river-valley", {"targets": "roads", "protect": 0, "attack": 2}),
    ("fortification", "romania-depots", {}),
    ("fortification", "romania-depots", {"within": 150.0, "objective": "beyond"}),
    ("backup", None, PRICED),
    ("backup", None, {"open_count": 5}),
    ("backup", None, {"failure": 0.9}),
    ("backup", None, {"change": "weights"}),
    ("backup", None, {"change": "lengths", "max_decrease": 0.1}),
    ("backup", None, PRICED | {"change": "weights", "budget": 5.0}),
    ("bilevel", None, {}),
]
EACH_QUESTION = pytest.mark.parametrize(
    ("name", "sample", "changes"), QUESTIONS, ids=[f"{each[0]}-{at}" for at, each in enumerate(QUESTIONS)]
)


def jargon_in(texts):
    return sorted({text[:200] for text in texts if JARGON.search(text)})


def words_in(value, is_shown=False):
    if isinstance(value, dict):
        return [text for key, each in value.items() for text in words_in(each, key in SHOWN)]
    if isinstance(value, list):
        return [text for each in value for text in words_in(each, is_shown)]
    return [value] if is_shown and isinstance(value, str) else []


def on_screen(dashboard):
    texts = []
    for element in (*dashboard.app.main, *dashboard.app.sidebar):
        proto = getattr(element, "proto", None)
        texts += [getattr(proto, field, "") for field in ("body", "label", "help", "placeholder")]
        texts += getattr(element, "options", ())
    texts += [column for each in dashboard.app.dataframe for column in each.value.columns]
    return [text.replace("\\", "") for text in texts if isinstance(text, str) and "<style" not in text]


@pytest.mark.parametrize("name", ENTRIES)
def test_no_page_shows_jargon(name):
    dashboard = Dashboard()
    try:
        texts = on_screen(dashboard.open(name).unfold())
        for tab in ("Why not another plan?", "Does it hold?", "Model", "Tables and details"):
            dashboard.app.session_state[f"{name}.tab"] = tab
            texts += on_screen(dashboard.run(wait=False))
        for group in [each for each in dashboard.app.main.button_group if each.key == f"{name}.details"]:
            for title in group.options[1:]:
                dashboard.app.session_state[f"{name}.tab"] = "Tables and details"
                dashboard.app.button_group(group.key).set_value(title)
                texts += on_screen(dashboard.run(wait=False))
        for view in ("proof", "move"):
            texts += on_screen(dashboard.view(view, wait=False))
    finally:
        dashboard.close()
    # The mathematics under Model keeps the textbook's words.
    assert len(set(texts)) > 50 and not jargon_in(text for text in texts if "$$" not in text)


@EACH_QUESTION
def test_no_answer_or_picture_shows_jargon(name, sample, changes):
    view, answer = view_of(name), solved(name, sample, **changes)
    story, sides = view.story(answer), view.sides(answer)
    texts = [story.question, story.sentence, *story.assumptions, view.status(answer)]
    texts += [*view.plain_remarks(answer), *(side.prompt for side in sides)]
    texts += [story.advice.words, story.advice.button] if story.advice else []
    texts += [text for each in story.figures for text in (each.label, each.value, each.help)]
    texts += [heading for table in view.tables(answer) for heading in table.headings]
    pictures = [view.replay(answer), proof_replay(view, answer), *(replay_of(s.board(answer)) for s in sides)]
    texts += [text for each in pictures if each for text in words_in(json.loads(each.to_json()))]
    assert not jargon_in(texts)


@pytest.mark.parametrize("name", ENTRIES)
def test_no_slide_shows_jargon(name):
    slides = Presentation(io.BytesIO(deck_of(view_of(name), solved(name)))).slides
    texts = [text for slide in slides for text in slide.element.xpath(".//a:t/text()")]
    assert len(texts) > 20 and not jargon_in(texts)


def test_a_refusal_on_a_page_has_its_words_and_keeps_the_users():
    problem, network = problem_named("influence"), load_sample("karate")
    words = 'The method "ris" cannot: no node in nodes.csv is called "node 7". Add nodes.'
    assert problem.plainly(words, network) == (
        'The method “Reverse sampling” cannot: no person in nodes.csv is called "node 7". Add people.'
    )
    assert problem.plainly("Not node A.", Network(("node A",))) == "Not node A."


def long_name(at):
    return f"Regional Distribution Centre Number {at:04d} North-West Upper Valley"[: 40 + 7 * at % 21].strip()


@EACH_QUESTION
@pytest.mark.parametrize("are_long", [False, True])
def test_a_headline_is_short_and_cuts_no_name(name, sample, changes, are_long):
    answer = solved(name, sample, **changes)
    labels = tuple(long_name(at) if are_long else f"Name{at:04d}" for at in range(answer.network.node_count))
    story = view_of(name).story(replace(answer, network=replace(answer.network, labels=labels)))
    for sentence in (story.sentence, story.question):
        named = re.findall(r"\d{4}(?<=Name\d{4})|(?<=Number )\d{4}", sentence)
        # A road is one thing, with two ends.
        assert len(sentence) <= 150 and len(named) - sentence.count(" – ") <= 3, sentence
        assert "…" not in sentence and all(labels[int(at)] in sentence for at in named), sentence


@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize("kind", ["", "binary"])
def test_a_model_with_long_names_has_a_short_headline(size, kind):
    x, y = ([f"{side}_{'very_' * 8}long_name_{at}" for at in range(size)] for side in ("lead", "follow"))
    lines = [f"leader {', '.join(x)}", f"max {' + '.join(x + y)}", *(f"{each} <= 1" for each in x)]
    lines += [f"follower {', '.join(y)}", f"max {' + '.join(y)}", *(f"{each} <= 1" for each in y)]
    lines += [f"binary {', '.join(x + y)}"] * bool(kind)
    view, answer = view_of("bilevel"), solved("bilevel", text="\n".join(lines))
    sentence = view.story(answer).sentence
    assert len(sentence) <= 150 and "…" not in sentence and f"objective is {2 * size}" in sentence
    assert all(each in sentence for each in x + y) or len(view.itemise(answer).rows) == 2 * size


@given(some.lists(some.lists(some.integers(1, 60), max_size=6), min_size=1, max_size=3))
def test_every_name_in_a_headline_is_whole_and_the_rest_are_counted(sizes):
    first, *others = (["<" + "x" * size + ">" for size in each] for each in sizes)
    sentence = headline("Open ", counted(first, "site"), *(Names(each, "", "; not ") for each in others), ".")
    assert len(sentence) <= 150 and sentence.count("<") == sentence.count(">") <= 3
    own = sentence.partition(";")[0]
    assert own.count("<") + sum(map(int, re.findall(r"\d+", own))) == len(first)


@pytest.mark.parametrize("name", ["fortification", "influence", "competitive"])
def test_options_and_sweeps_round_as_the_headline_does(name):
    view, answer = view_of(name), solved(name)
    ready = [
        Option(each, make_option(name, answer, each))
        for each in ready_options(view, answer)
        if each == TEMPTING
    ]
    shortlist = shortlist_of(view, answer, ready, rate(name, answer, [each.solved for each in ready]))
    worth = next(each.worth_in_words for each in shortlist.entries if each.is_on_show)
    assert worth in [each.value for each in view.story(answer).figures] and len(shortlist.sentence) <= 150


def test_a_sweep_names_its_setting_in_words():
    found = swept("fortification", *question("fortification"), protect=[3, 4])
    sentence = finding_of(view_of("fortification"), found).sentence
    assert sentence.startswith("Raising the number protected from 3 to 4 would take worst-case travel from")


def test_the_line_on_what_was_used_names_no_other_unit_than_the_answer():
    problem, (network, settings) = (
        problem_named("backup"),
        question("backup", "us-cities", distance_unit="miles"),
    )
    used = problem.used(network, settings)
    assert "km" not in used.line and used.roles["distance"] == "great-circle km"


@pytest.mark.parametrize(
    ("name", "table", "changes", "words", "heading"),
    [
        (
            "fortification",
            "town,x,y,Protection cost (£)\nAsh,0,0,1000000\nElm,3,4,2000000\nOak,9,0,2000000\n",
            {"facilities": ("Ash", "Elm", "Oak"), "protect_budget": 2.5e6, "attack": 1},
            "£2 million of a budget of £2.5 million",
            "cost to protect, £",
        ),
        (
            "influence",
            "id,Fee USD\nAsh,40\nElm,70\n",
            QUICK | {"budget": 50.0},
            "USD 40 of USD 50",
            "cost, USD",
        ),
    ],
)
def test_money_has_the_currency_of_its_column(name, table, changes, words, heading):
    view, network = view_of(name), read(table)
    settings = view.problem.settings_type(**changes)
    answer = Solved(network, settings, view.problem.solve(network, settings))
    story, first = view.story(answer), view.tables(answer)[0]
    assert words in " ".join((story.sentence, *(each.value for each in story.figures))).replace("\xa0", " ")
    assert heading in first.headings and heading.partition(",")[0] in first.columns


@pytest.mark.parametrize(
    ("header", "is_demand"),
    [
        ("Pallets per week", True),
        ("Annual tonnes", True),
        ("parcels/day", True),
        ("Capacity (pallets per week)", False),
        ("Cost per pallet", False),
    ],
)
def test_goods_in_a_period_are_a_demand(header, is_demand):
    network = read(f"town,x,y,{header}\nAsh,0,0,5\nElm,3,4,6\n")
    assert (column_of(network, "nodes", "demand") == header) == is_demand

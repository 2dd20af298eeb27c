import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.problems.bilevel import Settings
from countermove.problems.bilevel.formats import TypingError, from_json, parse, to_json, to_text
from countermove.problems.bilevel.formats.parser import KEYWORDS
from countermove.problems.bilevel.formats.tokens import lines_of
from countermove.problems.bilevel.program import Level, Objective, Program, Row, Variable, terms_of

HEAD = "leader x\nmax x + 3 y\nfollower y\nmin y\n"
PLAIN = parse(HEAD + "2 x + y <= 12")

TEXT = st.lists(st.integers(0, 0x7F).map(chr) | st.integers(0, 0xD7FF).map(chr), max_size=6).map("".join)
NAMES = (
    st.sampled_from(["x", "y", "e", "E1", "x₁", "s", "t", "subject", "to", "Max", *sorted(KEYWORDS)]) | TEXT
)
SIZES = st.floats(1e-30, 1e15)
NUMBERS = st.sampled_from([0.0, 1.0, -1.0]) | SIZES | SIZES.map(lambda size: -size)


@st.composite
def programs(draw):
    names = draw(st.lists(NAMES.filter(bool), min_size=1, max_size=4, unique=True))
    split = draw(st.integers(0, len(names) - 1))
    terms = st.dictionaries(st.integers(0, len(names) - 1), NUMBERS).map(lambda each: terms_of(each.items()))
    labels = st.just("") | NAMES
    rows = st.builds(Row, terms, st.sampled_from(["<=", ">=", "="]), NUMBERS, labels)

    def level(own):
        ends = [(draw(st.just(-math.inf) | NUMBERS), draw(st.just(math.inf) | NUMBERS)) for _ in own]
        return Level(
            tuple(Variable(name, *each, draw(st.booleans())) for name, each in zip(own, ends, strict=True)),
            draw(st.builds(Objective, st.sampled_from(["max", "min"]), terms, NUMBERS, labels)),
            tuple(draw(st.lists(rows, max_size=3))),
        )

    return Program(level(names[:split]), level(names[split:]), title=draw(TEXT), source=draw(TEXT))


@settings(max_examples=80)
@given(programs())
def test_printing_then_parsing_returns_the_model(program):
    assert parse(to_text(program)) == program
    assert from_json(to_json(program)) == program


PIECES = [
    *sorted(KEYWORDS),
    *'xy 0123.e+-*/()<>=≤:;,#"\\[]∞\n\n',
    "s.t.",
    "1e999",
    "1e15",
    "<=",
    " x ",
    " y ",
]
SCRAPS = st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | TEXT


@settings(max_examples=400)
@given(st.sampled_from(["", HEAD, Settings().text]), st.integers(0, 200), st.integers(0, 5), SCRAPS)
def test_any_text_gives_a_model_or_a_located_message(base, at, cut, scrap):
    text = base[:at] + scrap + base[at + cut :]
    try:
        program = parse(text)
    except TypingError as error:
        assert 1 <= error.column <= len(lines_of(text)[error.line - 1]) + 1
        assert str(error).startswith(f"Line {error.line}, column {error.column}: ")
    else:
        assert parse(to_text(program)) == program


@pytest.mark.parametrize(
    "row",
    [
        "2x + y ≤ 12",
        "2*x+y=<12.0",
        "x*2 + 1·y <= 1.2e1  # land",
        "12 >= 2 x + y",
        "x + y − 12 <= -x",
        "2(x - 3) + y/2 + 1/2 y <= 6",
        "s.t. 2 x +\n  y <= 12",
        "subject to:\n\t2\N{NO-BREAK SPACE}x + y <= 12;\nx, y >= 0",
    ],
)
def test_the_usual_spellings_of_a_row(row):
    assert parse(HEAD + row) == PLAIN


@pytest.mark.parametrize(
    "text",
    [
        "Leader:\n  maximise x + 3y\nFollower:\n  minimize y\n  2x + y <= 12",
        "leader: max x + 3y\r\nfollower: min y s.t. 2x + y <= 12\r\n",
        "[follower]\nvariables y\nmin y\n2x + y <= 12\n[leader]\nmax: x + 3y",
        "leader controls x\nmax x + 3y\nfollower (y): min y\n2x + y <= 12",
    ],
)
def test_the_usual_layouts(text):
    assert parse(text) == PLAIN


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "bounds\ninteger x\nbinary y",
        HEAD + "x integer; y binary",
        HEAD + "integer x, y\ny <= 1",
        "leader integer x\nmax x + 3 y\nfollower binary y\nmin y",
    ],
)
def test_the_ways_to_make_a_variable_whole(text):
    assert parse(text).variables == (Variable("x", integer=True), Variable("y", 0, 1, integer=True))


def test_a_lone_variable_is_bounded_unless_the_leader_limits_the_followers():
    program = parse("leader\nmax x₁\n-1 <= x1 <= 4\ny <= 5\nfollower\nmin y\ny free\nbounds\ny <= 9")
    assert program.variables == (Variable("x1", -1, 4), Variable("y", -math.inf, 9))
    assert (program.leader.rows, program.follower.rows) == ((Row(((1, 1),), "<=", 5),), ())


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("2 x + <= 12", 7, "a number or a variable"),
        ("2 x + y <=\nx + y <= 3", 11, "line ends"),
        ("2 x + y", 8, "<=, >= or ="),
        ("2 x + y < 12", 9, "strict"),
        ("x y <= 3", 3, "sign is missing"),
        ("x * y <= 3", 3, "not linear"),
        ("x² <= 3", 2, "power"),
        ("x / (1 - 1) <= 3", 3, "zero"),
        ("1,5 x <= 3", 1, "no commas"),
        ("x + y <= 1 000", 12, "end of the row"),
        ("2 (x + y <= 3", 10, "close the bracket"),
        ("x + yy <= 3", 5, 'Did you mean "y"'),
        ("x <= 1e99", 6, "out of range"),
        ("y <= -2", 1, "y free"),
        ("0 <= x, y <= 5", 7, "two ways"),
        ("integer z", 9, "used nowhere else"),
        ("int x, y", 1, 'Write "integer x, y"'),
        ("x in {0, 1}", 6, 'Write "binary x"'),
        ("binary", 1, "Name the variables"),
        ("max x", 1, "objective already"),
        ("__import__('os')", 12, "no meaning"),
        ("(" * 500 + "x", 41, "nested"),
    ],
)
def test_a_mistake_is_located(row, column, words):
    with pytest.raises(TypingError, match=f"Line 5, column {column}: .*{words}"):
        parse(HEAD + row)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no leader"),
        ("max x", "Start with"),
        ("leader x\nmax x\nfollower y", "follower has no objective"),
        ("leader x\nmax x\nfollower\nmin x", "follower has no variable"),
        ("leader x\nmax x\nfollower x\nmin x", "declared twice"),
        ("leader\nmax price\nfollower\nmin y", 'Nobody controls "price"'),
        ("leader e1\nmax 2e1\nfollower y\nmin y", "could be a number"),
    ],
)
def test_an_unclear_model_is_refused(text, words):
    with pytest.raises(TypingError, match=words):
        parse(text)

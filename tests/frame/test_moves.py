import pytest

from countermove.figures.moves import Amount, Amounts, Picks, Score, Spots

NAMES = {"a": "Ann", "b": "Bo", "c": "Cy", "d": "Di"}
PRICED = Picks(NAMES, 0.3, ("seed", "seeds"), {"a": 0.1, "b": 0.2, "c": 0.25, "d": 0}, ("a",), {"d": "No."})


@pytest.mark.parametrize(
    ("move", "words"),
    [(("a", "c"), "over the budget"), (("b",), "Ann must stay"), (("a", "d"), "No."), (("a", "z"), "cannot")],
)
def test_a_move_against_the_rule_is_refused_with_the_cause(move, words):
    assert words in PRICED.refusal(move)


def test_a_budget_is_not_missed_by_rounding():
    assert not PRICED.refusal(("a", "b"))


def test_what_is_still_allowed_of_a_stored_move_is_kept():
    assert PRICED.kept(("z", 3, "c", "b", "b")) == ("a", "b")
    assert Spots(2, 0.5).kept(((1.0, float("nan")),)) == ()
    assert Amounts((Amount("x", 1, 5), Amount("y", 0, 2))).kept((("y", 2), ("x", 9))) == (("x", 1), ("y", 2))


@pytest.mark.parametrize(
    ("score", "verdict"),
    [
        (Score("cost", 0.1 + 0.2, 0.3, False), "You matched the optimum."),
        (Score("cost", 12, 10, False), "You are 2 (20\xa0%) away from the optimum."),
        (Score("reach", 12, 10, True, proved=False), "You beat the solver's best by 2."),
        (Score("reach", 9, 10, True, margin=1.5), "You are too close to the optimum to call."),
    ],
)
def test_a_score_gives_one_verdict(score, verdict):
    assert score.verdict.replace("20.0", "20") == verdict

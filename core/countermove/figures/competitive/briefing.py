"""For a board: the seeds, and their worth against the alternatives."""

from dataclasses import replace

from countermove.figures.briefing import Comparison
from countermove.figures.competitive.spread import outcome_picture
from countermove.figures.replay import Replay
from countermove.problems.competitive import Plan, Settings, build_game, spread_of
from countermove.solving import Solved
from countermove.tables import Cell, Table
from countermove.text import count

_NAMED_IN_THE_HEADLINE = 4


def compare(solved: Solved[Settings, Plan]) -> Comparison:
    plan, value = solved.result.decision, solved.result.value
    assert plan is not None and value is not None
    alternatives = {"No seeds": 0.0}
    if plan.tempting and plan.tempting.reply_proved:
        game = build_game(solved.network, solved.settings)
        alternatives["The best-connected seeds"] = spread_of(game, plan.tempting).total
    measure = "Guaranteed profit" if plan.reply_proved else "Profit against the best reply found"
    return Comparison(measure, value, alternatives)


def poster(solved: Solved[Settings, Plan]) -> Replay:
    assert solved.result.decision is not None
    game = build_game(solved.network, solved.settings)
    picture = outcome_picture(game, solved.result.decision)
    return replace(
        picture, frames=[replace(picture.frames[0], caption=f"After {count(game.horizon, 'period')}.")]
    )


def itemise(solved: Solved[Settings, Plan]) -> Table | None:
    network, plan = solved.network, solved.result.decision
    if plan is None or max(len(plan.leader_seeds), len(plan.follower_seeds)) <= _NAMED_IN_THE_HEADLINE:
        return None
    game = build_game(network, solved.settings)
    sides = (("Us", plan.leader_seeds, game.leader), ("The rival", plan.follower_seeds, game.follower))
    rows: list[list[Cell]] = [
        [network.labels[node], side, float(allowance.costs[node])]
        for side, seeds, allowance in sides
        for node in network.indices_of(seeds)
    ]
    return Table("Our seeds, and the rival's reply", ("seed", "chosen by", "cost"), rows)

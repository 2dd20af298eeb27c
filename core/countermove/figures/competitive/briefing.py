"""For a board: the seeds, and their worth against the alternatives."""

from dataclasses import replace

from countermove.figures.briefing import Comparison, Exhibit
from countermove.figures.competitive.spread import outcome_picture
from countermove.figures.competitive.words import story
from countermove.figures.replay import Replay
from countermove.figures.style import NEUTRAL, OURS, RIVAL
from countermove.figures.worst_off import bars_exhibit
from countermove.network.currency import currency_of
from countermove.problems.competitive import Plan, Settings, build_game, spread_of
from countermove.problems.competitive.evaluation import INACTIVE, NEGATIVE, POSITIVE
from countermove.solving import Solved
from countermove.tables import Cell, Table
from countermove.text import count, names_all, quantity, shorten


def compare(solved: Solved[Settings, Plan]) -> Comparison | None:
    plan, value = solved.result.decision, solved.result.value
    assert plan is not None and value is not None
    if not (plan.tempting and plan.tempting.reply_proved):
        return None
    game = build_game(solved.network, solved.settings)
    alternatives = {"The best-connected seeds": spread_of(game, plan.tempting).total}
    measure = "Guaranteed profit" if plan.reply_proved else "Profit against the best reply found"
    return Comparison(measure, value, alternatives, quantity)


def poster(solved: Solved[Settings, Plan]) -> Replay:
    assert solved.result.decision is not None
    game = build_game(solved.network, solved.settings)
    picture = outcome_picture(game, solved.result.decision)
    return replace(
        picture, frames=[replace(picture.frames[0], caption=f"After {count(game.horizon, 'period')}.")]
    )


def itemise(solved: Solved[Settings, Plan]) -> Table | None:
    network, plan = solved.network, solved.result.decision
    if plan is None:
        return None
    if names_all(story(solved).sentence, network.labels_of((*plan.leader_seeds, *plan.follower_seeds))):
        return None
    game = build_game(network, solved.settings)
    sides = (("Us", plan.leader_seeds, game.leader), ("The rival", plan.follower_seeds, game.follower))
    rows: list[list[Cell]] = [
        [network.labels[node], side, float(allowance.costs[node])]
        for side, seeds, allowance in sides
        for node in network.indices_of(seeds)
    ]
    table = Table("Our seeds, and the rival's reply", ("seed", "chosen by", "cost"), rows)
    return table.in_money(currency_of(network, "leader_cost", "follower_cost"), "cost")


def worst_off(solved: Solved[Settings, Plan]) -> Exhibit:
    assert solved.result.decision is not None
    game = build_game(solved.network, solved.settings)
    states = spread_of(game, solved.result.decision).states
    camps = {
        "With us": (OURS, POSITIVE),
        "With the rival": (RIVAL, NEGATIVE),
        "With neither": (NEUTRAL, INACTIVE),
    }
    series = {name: (colour, (states == kind).sum(axis=1).tolist()) for name, (colour, kind) in camps.items()}
    missed = [node for node in game.by_connections if not (states[:, node] == POSITIVE).any()]
    headline = "We win everyone at some point."
    if missed:
        headline = f"We never win {len(missed):,} of the {game.size:,} people, of whom the best connected is "
        headline += f"{shorten(game.network.labels[missed[0]])}."
    return bars_exhibit(headline, [f"Period {period}" for period in range(len(states))], series, "People")

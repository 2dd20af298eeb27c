"""The answer as a sentence, key figures and tables."""

from collections.abc import Sequence
from functools import partial

from countermove.figures.competitive.advice import advice
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.story import KeyFigure, Story
from countermove.network import Network
from countermove.network.currency import currency_of
from countermove.problems.competitive import PROBLEM, Game, Plan, Settings, build_game, spread_of
from countermove.problems.competitive.evaluation import INACTIVE, NEGATIVE, POSITIVE
from countermove.solving import Solved
from countermove.solving.plans import is_given
from countermove.tables import Cell, Table
from countermove.text import PEOPLE, Names, count, counted, headline, listing, number, quantity

_WEIGHTS = {
    "given": "Link weights are the network's own, or 1 where it has none.",
    "constant": "Every link has the same weight, {weight}.",
    "random": "Each direction of a link has weight 1 or 2, drawn with random seed {seed}.",
}


_CAMPS = {"positive": "with us", "negative": "with the rival", "inactive": "with neither"}


def display_unit(solved: Solved[Settings, Plan]) -> DisplayUnit:
    return DisplayUnit(
        PROBLEM.measure(solved.settings), write=partial(quantity, digits=4), write_briefly=quantity
    )


def seeds_in_words(network: Network, seeds: Sequence[str]) -> str:
    return listing(network.labels_of(seeds), most=4)


def story(solved: Solved[Settings, Plan]) -> Story:
    network, settings, plan = solved.network, solved.settings, solved.result.decision
    assert plan is not None
    game = build_game(network, settings)
    final = spread_of(game, plan).states[-1]
    unopposed = spread_of(game, Plan(plan.leader_seeds, ())).total
    profit, ours = quantity(solved.result.value), counted(network.labels_of(plan.leader_seeds), *PEOPLE)
    theirs = Names(network.labels_of(plan.follower_seeds), "", " (", ")")
    own_budget, rival_budget = (
        PROBLEM.declared[name].shown(network, settings) for name in ("leader_budget", "follower_budget")
    )
    if not plan.leader_seeds and is_given(solved.result):
        sentence = "With no seeds, nothing is earned."
    elif not plan.leader_seeds:
        affordable = not game.leader.is_spent_by(())
        sentence = "The budget buys no seed, so nothing is earned."
        if affordable:
            is_proved = solved.result.status == "optimal"
            sentence = f"No seed {'earns anything here' if is_proved else 'was found that earns anything'}."
    elif not plan.reply_proved:
        sentence = headline("Seeding ", ours, f" earns {profit} against the best reply found", theirs, ".")
    elif plan.follower_seeds:
        sentence = headline(
            "Seeding ", ours, f" earns {profit}, even after the rival's best reply", theirs, "."
        )
    else:
        sentence = headline("Seeding ", ours, f" earns {profit}, and the rival can do nothing about it.")
    return Story(
        question=(
            f"Whom do we seed with a budget of {own_budget}, if a rival then seeds "
            f"against us with {rival_budget}?"
        ),
        sentence=sentence,
        figures=(
            KeyFigure(
                "Guaranteed profit" if plan.reply_proved else "Profit, reply not proved",
                profit,
                "What these seeds earn after the rival's reply.",
            ),
            *(_assured_figure(plan) or _tempting_figure(game, plan)),
            KeyFigure(
                "Profit with no rival", quantity(unopposed), "What the same seeds would earn unopposed."
            ),
            KeyFigure(
                "Won over",
                f"{(final == POSITIVE).sum():,} of {game.size:,}",
                f"In the last period, with {(final == NEGATIVE).sum():,} turned against us.",
            ),
        ),
        assumptions=(
            f"A seed costs {number(settings.seed_cost)} and a person is won over at a net influence of "
            f"{number(settings.threshold)}, unless the table of people says otherwise.",
            _WEIGHTS[settings.weights].format(
                weight=number(settings.constant_weight), seed=settings.random_seed
            ),
            f"Influence spreads for {count(game.horizon, 'period')}. A person pays "
            f"{', '.join(map(number, game.profits))} if won in period 0, 1 and so on.",
            "The rival sees our seeds before choosing its own, and wants only to lower our profit.",
            *(["We buy seeds until no further one is affordable."] if settings.spend_all else []),
            *(
                f"We {rule} seed {listing(network.labels_of(network.ids_of(nodes)), most=8)}."
                for rule, nodes in (("must", game.leader.must), ("may never", game.leader.never))
                if nodes
            ),
        ),
        advice=None if is_given(solved.result) else advice(game, solved),
    )


def _assured_figure(plan: Plan) -> list[KeyFigure]:
    if plan.reply_proved or plan.assured is None:
        return []
    return [KeyFigure("Guaranteed profit", quantity(plan.assured), "No reply leaves these seeds less.")]


def _tempting_figure(game: Game, plan: Plan) -> list[KeyFigure]:
    if plan.tempting is None:
        return []
    seeds = seeds_in_words(game.network, plan.tempting.leader_seeds)
    about = f"What seeding {seeds} would earn after the rival's best reply to that."
    return [KeyFigure("With the best-connected seeds", quantity(spread_of(game, plan.tempting).total), about)]


def tables(solved: Solved[Settings, Plan]) -> list[Table]:
    network, plan = solved.network, solved.result.decision
    assert plan is not None
    game = build_game(network, solved.settings)
    spread = spread_of(game, plan)
    players = (("leader", plan.leader_seeds, game.leader), ("follower", plan.follower_seeds, game.follower))
    seeds: list[list[Cell]] = [
        [player, network.ids[node], network.labels[node], float(allowance.costs[node])]
        for player, ids, allowance in players
        for node in network.indices_of(ids)
    ]
    periods: list[list[Cell]] = [
        [
            period,
            *(int((state == kind).sum()) for kind in (POSITIVE, NEGATIVE, INACTIVE)),
            float(spread.profits[period]),
            float(spread.profits[: period + 1].sum()),
        ]
        for period, state in enumerate(spread.states)
    ]
    return [
        Table("Seeds", ("player", "id", "label", "cost"), seeds).in_money(
            currency_of(network, "leader_cost", "follower_cost"), "cost"
        ),
        Table(
            "Periods",
            ("period", "positive", "negative", "inactive", "profit", "total profit"),
            periods,
            shown_as=_CAMPS,
        ),
    ]

"""The best-connected seeds lose."""

import numpy as np

from countermove.figures.competitive.sides import sides
from countermove.figures.competitive.spread import outcome_picture
from countermove.figures.network import plain_board
from countermove.problems.competitive import PROBLEM, Plan, Settings, build_game, spread_of
from countermove.problems.competitive.evaluation import POSITIVE
from countermove.problems.competitive.what_if import best_reply
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved, whole
from countermove.text import listing, number

SETTINGS = Settings(leader_budget=2, follower_budget=1, threshold=2, weights="constant", profits=(1, 5, 4, 3))


def _after_reply(seeds: tuple[str, ...]) -> tuple[Plan, float]:
    result = best_reply(load_sample("karate"), SETTINGS, seeds)
    assert result.decision is not None and result.value is not None
    return result.decision, result.value


def prepare(**_signals: object) -> Lesson:
    network, seeds = load_sample("karate"), int(SETTINGS.leader_budget)
    game = build_game(network, SETTINGS)
    best, profit, result = proved(PROBLEM, network, SETTINGS)
    hubs, hub_profit = _after_reply(network.ids_of(np.argsort(-network.degrees)[:seeds]))
    solved = Solved(network, SETTINGS, result)
    favourites, winners = listing(hubs.leader_seeds), listing(best.leader_seeds)

    def friends(plan: Plan) -> str:
        degrees = network.degrees[network.indices_of(plan.leader_seeds)]
        at_once = (spread_of(game, Plan(plan.leader_seeds, ())).states[1] == POSITIVE).sum() - seeds
        return f"have {listing([str(each) for each in degrees])} friends, {at_once} of them in common"

    def earnings(plan: Plan) -> str:
        states, profits = spread_of(game, plan).states, SETTINGS.profits
        won = np.diff((states == POSITIVE).sum(axis=1), prepend=0)
        sums = [f"{each} × {number(price)}" for each, price in zip(won, profits, strict=True) if each]
        return f"Seeding {listing(plan.leader_seeds)} earns {' + '.join(sums)} = {number(won @ profits)}"

    return Lesson(
        solved,
        whole(sides(solved)[0], f"Choose your {seeds} seeds."),
        setting=(
            f"You give your product to {seeds} members of a club. A rival sees whom, and pays another to run "
            f"it down. A member buys once friends in favour outnumber those against by {SETTINGS.threshold}. "
            f"Each of your own seeds pays {SETTINGS.profits[0]}, and a sale in each of the next periods pays "
            f"{listing([str(each) for each in SETTINGS.profits[1:]])}."
        ),
        board=plain_board(network, "Member"),
        question="Which seeds earn you most, once the rival has replied?",
        guesses=(f"The best connected: {favourites}", "A pair with fewer friends"),
        right_guess=int(profit > hub_profit),
        moral="The best-connected seeds lose",
        why=(
            f"Members {favourites} {friends(hubs)}. The rival seeds {listing(hubs.follower_seeds)} and "
            f"leaves you {number(hub_profit)}. Members {winners} {friends(best)}, and keep {number(profit)} "
            "whatever the rival does. Where it takes more than one voice to persuade, seeds must back each "
            "other up."
        ),
        exhibits=tuple((earnings(plan), outcome_picture(game, plan)) for plan in (hubs, best)),
    )


NOTE = Note(
    aim="A plan is worth what is left of it after the rival's best reply, not what it earns alone.",
    mistake="Seeding the two best-connected members. They lead different camps, so few hear from both.",
    questions=(
        "If one friend were enough to persuade, would the best-connected pair still lose?",
        "The rival moves second and sees our seeds. What would it cost the rival to move first?",
    ),
)
TOPIC = Topic("Whom to seed", "competitive", "karate", prepare, NOTE)

"""The best-connected seeds lose."""

import numpy as np

from core.competitive import PROBLEM, Plan, Settings, build_game, spread_of
from core.competitive.evaluation import POSITIVE
from core.competitive.what_if import best_reply
from core.network.samples import load_sample
from core.text import listing, number
from figures.competitive.spread import outcome_picture, spread_animation
from figures.network import network_figure, node_trace, scene_of
from figures.panel import main_panel
from figures.style import NEUTRAL
from lessons.parts import Lesson, Pick, Reply, Topic, proved

SETTINGS = Settings(leader_budget=2, follower_budget=1, threshold=2, weights="constant", profits=(1, 5, 4, 3))


def _after_reply(seeds: tuple[str, ...]) -> tuple[Plan, float]:
    result = best_reply(load_sample("karate"), SETTINGS, seeds)
    assert result.decision is not None and result.value is not None
    return result.decision, result.value


def prepare(**_signals: object) -> Lesson:
    network, seeds = load_sample("karate"), int(SETTINGS.leader_budget)
    game, scene = build_game(network, SETTINGS), scene_of(network)
    best, profit, _ = proved(PROBLEM, network, SETTINGS)
    hubs, hub_profit = _after_reply(network.ids_of(np.argsort(-network.degrees)[:seeds]))
    favourites, winners = listing(hubs.leader_seeds), listing(best.leader_seeds)

    def friends(plan: Plan) -> str:
        degrees = network.degrees[network.indices_of(plan.leader_seeds)]
        at_once = (spread_of(game, Plan(plan.leader_seeds, ())).states[1] == POSITIVE).sum() - seeds
        return f"have {listing([str(each) for each in degrees])} friends, {at_once} of them in common"

    return Lesson(
        setting=(
            f"You give your product to {seeds} members of a club. A rival sees whom, and pays another to run "
            f"it down. A member buys once friends in favour outnumber those against by {SETTINGS.threshold}. "
            f"Sales in the following periods pay {listing([str(each) for each in SETTINGS.profits[1:]])}."
        ),
        board=network_figure(scene, [node_trace(scene, np.arange(game.size), "Member", NEUTRAL)]),
        question="Which seeds earn you most, once the rival has replied?",
        guesses=(f"The best connected: {favourites}", "A pair with fewer friends"),
        right_guess=int(profit > hub_profit),
        move=Pick("Your seeds", scene, network.ids, seeds),
        moral="The best-connected seeds lose",
        why=(
            f"Members {favourites} {friends(hubs)}. The rival seeds {listing(hubs.follower_seeds)} and "
            f"leaves you {number(hub_profit)}. Members {winners} {friends(best)}, and keep {number(profit)} "
            "whatever the rival does. Where it takes more than one voice to persuade, seeds must back each "
            "other up."
        ),
        exhibits=(
            (f"Seeding {favourites} earns {number(hub_profit)}", outcome_picture(game, hubs)),
            (f"Seeding {winners} earns {number(profit)}", outcome_picture(game, best)),
        ),
    )


def play(move: tuple[str, ...], **_signals: object) -> Reply:
    network = load_sample("karate")
    plan, profit = _after_reply(move)
    return Reply(
        f"You seed {listing(move)}. The rival's best reply is {listing(plan.follower_seeds)}.",
        main_panel(spread_animation(build_game(network, SETTINGS), plan)),
        "Profit",
        profit,
        proved(PROBLEM, network, SETTINGS)[1],
        higher_wins=True,
    )


TOPIC = Topic("Whom to seed", "competitive", prepare, play)

"""Why nothing spreads, or every plan ties, and which control changes that."""

from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from countermove.arrays import Floats
from countermove.problems.competitive.evaluation import POSITIVE, Plan, simulate, spread_of
from countermove.problems.competitive.game import Game, build_game
from countermove.problems.competitive.settings import Settings
from countermove.problems.seeds import TOLERANCE
from countermove.solving import Solved
from countermove.text import number

# Ties are looked for only if this many simulations settle the matter.
_MOST_SIMULATIONS = 1_000


@dataclass(frozen=True)
class Standstill:
    """The cause and the remedy in plain text, and the setting to change. None: change the network."""

    sentence: str
    setting: str | None


def standstill(solved: Solved[Settings, Plan]) -> Standstill | None:
    """None if the answer spreads and the choice of seeds matters."""
    game, plan = build_game(solved.network, solved.settings), solved.result.decision
    if plan is None:
        return None
    proved = solved.result.status == "optimal"
    if not game.ceiling:
        if not game.values.any():
            return Standstill("Every plan ties, as everyone's value is 0. Give some a value.", None)
        return Standstill("Every plan ties, as every profit is 0. Raise the profits.", "profits")
    if not _spreads(game, plan):
        sentence, setting = _why_nothing_spreads(game, plan, proved)
        return Standstill(f"Nothing spreads: {sentence}", setting)
    if proved and _all_plans_tie(game, plan):
        return Standstill(
            "Every plan with this many seeds earns the same after the rival's reply. Add or remove a link, "
            "or change a weight, so that people differ.",
            None,
        )
    return None


def strongest_push(game: Game) -> Floats:
    """For each node, no affordable seeds give it more influence than this."""
    tails, heads, _ = game.network.arcs
    allowance = game.leader
    optional = np.flatnonzero(allowance.prices[tails] < np.inf)
    optional = optional[np.lexsort((-game.weights[optional], heads[optional]))]
    place = np.arange(len(optional)) - np.searchsorted(heads[optional], heads[optional])
    counted = np.isin(tails, allowance.must)
    counted[optional[place < allowance.seed_counts(allowance.choices)[1]]] = True
    push = np.bincount(heads[counted], game.weights[counted], game.size).astype(float)
    push[list(allowance.must)] = 0
    return push


def _spreads(game: Game, plan: Plan) -> bool:
    return bool((spread_of(game, plan).states[-1] == POSITIVE).sum() > len(plan.leader_seeds))


def _why_nothing_spreads(game: Game, plan: Plan, proved: bool) -> tuple[str, str | None]:
    allowance = game.leader
    if not len(game.weights):
        return "the network has no links. Draw or load some.", None
    if not (allowance.must or len(allowance.choices)):
        if len(allowance.never) == game.size:
            return "everyone is barred from being a seed. Shorten the list of never seeds.", "never"
        cheapest = number(np.delete(allowance.costs, list(allowance.never)).min(), 6)
        return f"our budget buys no seed. Raise it to {cheapest} or more.", "leader_budget"
    if not game.horizon:
        return "there is no period after the seeding. Add periods.", "profits"
    push = strongest_push(game)
    if not push.any():
        setting = "never" if allowance.never else "leader_budget"
        return "no link leads from anyone whom we can seed. Allow more seeds.", setting
    if (push < game.positive_thresholds * (1 - TOLERANCE)).all():
        if game.network.gives("nodes", "positive_threshold"):
            return (
                "our seeds cannot reach anyone's threshold. Raise our budget, or lower the thresholds in "
                "the table of people."
            ), "leader_budget"
        most, needed = number(push.max(), 6), number(game.positive_thresholds[0], 6)
        return (
            f"our seeds can give a person an influence of {most} at most, and it takes {needed} to win one. "
            f"Lower the influence needed to {most}, or raise our budget."
        ), "threshold"
    if len(plan.leader_seeds) == game.size:
        return "we seed everyone. Lower our budget.", "leader_budget"
    if not game.profits[1]:
        return "a person who is won pays nothing. Raise the profit of period 1.", "profits"
    others = ", and no other seeds earn more" if proved else ""
    if _spreads(game, Plan(plan.leader_seeds, ())):
        return f"the rival's reply blocks our seeds{others}. Lower the rival's budget.", "follower_budget"
    if plan.follower_seeds:
        return (
            f"against this rival our seeds win nobody{others}. Lower its budget, or the influence needed."
        ), "follower_budget"
    return f"our seeds win nobody{others}. Lower the influence needed, or raise our budget.", "threshold"


def _all_plans_tie(game: Game, best: Plan) -> bool:
    """Whether there are other plans of the best one's size, and no reply holds any to less."""
    allowance, value = game.leader, spread_of(game, best).total
    extra = len(best.leader_seeds) - len(allowance.must)
    added = combinations(allowance.choices.tolist(), extra)
    sets = [(*allowance.must, *each) for each in islice(added, _MOST_SIMULATIONS)]
    plans = [seeds for seeds in sets if allowance.left_after(seeds) >= 0]
    if len(sets) == _MOST_SIMULATIONS or len(plans) < 2:
        return False
    rival = game.follower
    games = (
        (seeds, reply)
        for seeds in plans
        for size in range(rival.seed_counts(rival.choices)[1], -1, -1)
        for reply in combinations(np.setdiff1d(rival.choices, seeds).tolist(), size)
    )
    return not any(
        tried == _MOST_SIMULATIONS
        or (rival.left_after(reply) >= 0 and simulate(game, seeds, reply).total < value * (1 - TOLERANCE))
        for tried, (seeds, reply) in enumerate(games)
    )

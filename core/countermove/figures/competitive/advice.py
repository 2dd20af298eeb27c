"""Why an answer is dull, or what is known of one whose bounds say next to nothing."""

from countermove.figures.story import Advice
from countermove.problems.competitive import Game, Plan, Settings, spread_of
from countermove.problems.competitive.standstill import standstill
from countermove.solving import Solved
from countermove.text import number

# A bound this many times from the plan's own profit tells nothing.
_EMPTY = 4


def advice(game: Game, solved: Solved[Settings, Plan]) -> Advice | None:
    if dull := standstill(solved):
        return Advice(dull.sentence)
    return None if solved.result.status == "optimal" else _what_is_known(game, solved)


def _what_is_known(game: Game, solved: Solved[Settings, Plan]) -> Advice | None:
    result, plan = solved.result, solved.result.decision
    assert plan is not None and result.value is not None
    profit, upper = result.value, result.upper_bound
    own_pay = float(spread_of(game, plan).profits[0])
    # The run's lower bound may be that of other seeds.
    least, unknown = max(own_pay, plan.assured or 0.0), []
    if not plan.reply_proved and least < profit and (least == own_pay or least * _EMPTY < profit):
        sure = f"{number(least)}, the seeds' own pay," if least == own_pay else number(least)
        unknown.append(f"how far a better reply could cut that (only {sure} is certain)")
    if upper is None or upper >= game.ceiling or upper > _EMPTY * profit:
        unknown.append("whether other seeds earn more")
    if not unknown:
        return None
    reply = "the rival's best reply" if plan.reply_proved else "the strongest reply found"
    remedy = "choose the exact method under Proof" if result.method == "heuristic" else "allow more time"
    return Advice(
        f"Known: these seeds earn {number(profit)} against {reply}. Not known: {', or '.join(unknown)}. "
        f"To learn more, {remedy}, or lower the budgets."
    )

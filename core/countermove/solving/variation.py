"""What if my data are off? Each draw puts its own error on every value, and is solved again."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import ASK, remedy
from countermove.solving.dials import Dial, spelling_of
from countermove.solving.lanes import HERE, Done, Work, Workers, carry_out
from countermove.solving.monitor import OnProgress, Progress, Stop
from countermove.solving.plans import Column, Factors, Plans
from countermove.solving.problem import Solved
from countermove.solving.regret import Regret, attempt, regret_of
from countermove.solving.sweeps import require_plan
from countermove.text import shorten

USUAL_DRAWS, MOST_DRAWS = 100, 10_000

# Roles, each with the share by which its values may be off.
Errors = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Draw:
    regret: Regret
    # What its best plan is made of: labels by id.
    chosen: Mapping[str, str]


@dataclass(frozen=True)
class Variation:
    first: Solved[Any, Any]
    errors: Errors
    asked: int
    draws: tuple[Draw, ...] = ()
    # Why some draws are missing, if any are.
    unfinished: str = ""

    @property
    def solved(self) -> list[Draw]:
        """The draws that have a best plan. All shares are of these."""
        return [draw for draw in self.draws if draw.regret.best is not None]

    @property
    def allowed(self) -> list[Regret]:
        """Of the draws in which the plan is allowed."""
        return [draw.regret for draw in self.solved if draw.regret.plan is not None]

    def still_best(self, loss: Callable[[Regret], float | None] = lambda each: each.loss) -> float | None:
        """The share of draws in which the plan loses nothing, by an estimate or a bound of the loss."""
        solved = self.solved
        return sum(loss(each) == 0 for each in self.allowed) / len(solved) if solved else None

    def regrets(
        self, loss: Callable[[Regret], float | None] = lambda each: each.loss
    ) -> tuple[float, float] | tuple[None, None]:
        """The mean and the worst, as shares of the best value. None if any is not known."""
        shares = [each.share(loss(each)) for each in self.allowed]
        known = [share for share in shares if share is not None]
        return (fmean(known), max(known)) if known and len(known) == len(shares) else (None, None)

    @property
    def chosen(self) -> dict[str, float]:
        """By id, the share of draws whose best plan has it, the commonest first."""
        solved = self.solved
        counts = Counter(item for draw in solved for item in draw.chosen)
        return {item: times / len(solved) for item, times in counts.most_common()}


def checked_errors(
    plans: Plans[Any, Any], network: Network, settings: Any, errors: Errors, draws: int
) -> Errors:
    """With the columns' own names. Refuses what cannot be varied, and needs no solve."""
    if not 1 <= draws <= MOST_DRAWS:
        words = f" is {draws:,}. Use from 1 to {MOST_DRAWS:,}."
        raise InputError(remedy("The number of draws", draws=ASK), words, kind="bad-value")
    known = {spelling_of(role): role for role in columns_of(plans, network, settings)}
    for role, share in errors:
        start = (f'"{shorten(role)}" cannot be ', remedy("varied", vary=ASK))
        if spelling_of(role) not in known:
            offered = ", ".join(plans.columns(network, settings))
            words = f": this answer rests on no such data. Choose from: {offered}."
            raise InputError(*start, words, kind="unknown-role", name=role)
        if not 0 <= share <= 1:
            raise InputError(*start, f" by {100 * share:g}%. Use a share from 0 to 100%.", kind="bad-value")
    return tuple({known[spelling_of(role)]: share for role, share in errors}.items())


def columns_of(plans: Plans[Any, Any], network: Network, settings: Any) -> dict[str, Column]:
    """A setting that holds one number for all, such as a chance of failure, is a column of one."""
    settings_too = {
        name: Column(dial.label, partial(_turned, dial, network, settings))
        for name, dial in plans.dials(network, settings).items()
        if dial.is_offered and dial.now is not None and not dial.is_whole
    }
    return settings_too | plans.columns(network, settings)


def _turned(dial: Dial, network: Network, settings: Any, factors: Factors) -> tuple[Network, Any]:
    value, setting = (dial.now or 0.0) * float(factors(1)[0]), dial.setting
    most = setting.most if setting.below is None else float(np.nextafter(setting.below, 0))
    value = value if most is None else min(value, most)
    return network, dial.put(settings, value if setting.least is None else max(value, setting.least))


def drawn(plans: Plans[Any, Any], first: Solved[Any, Any], errors: Errors, draw: int) -> tuple[Network, Any]:
    """The question of one draw. It depends on the random seed and the draw's number alone."""
    network, settings = first.network, plans.lean(first.settings)
    random = np.random.default_rng([first.settings.random_seed, draw])
    for role, share in errors:
        column = columns_of(plans, network, settings)[role]
        network, settings = column.scaled(partial(_factors, random, share))
    return network, settings


def _factors(random: np.random.Generator, share: float, size: int) -> Floats:
    return random.uniform(1 - share, 1 + share, size)


def vary(
    plans: Plans[Any, Any],
    first: Solved[Any, Any],
    errors: Errors,
    draws: int = USUAL_DRAWS,
    workers: Workers = HERE,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Variation:
    """`first` is the answer whose plan is scored in each draw. The time limit is for each solve."""
    require_plan(first)
    errors = checked_errors(plans, first.network, first.settings, errors, draws)
    numbers: Sequence[int] = range(draws)

    def so_far(done: Done, unfinished: str) -> Variation:
        return Variation(first, errors, draws, tuple(done[each] for each in sorted(done)), unfinished)

    def publish(done: Done, share: float) -> None:
        if on_progress is not None:
            on_progress(
                Progress(so_far(done, "It is under way."), f"{len(done):,} of {draws:,} trials", share)
            )

    found = so_far(*carry_out(Work(_draw, plans, first, errors), lambda _: numbers, publish, workers, stop))
    if not found.unfinished and all(draw.regret.refusal for draw in found.draws):
        raise InputError(f"No draw can be solved. {found.draws[0].regret.refusal}")
    return found


def _draw(
    plans: Plans[Any, Any], first: Solved[Any, Any], errors: Errors, draw: int, stop: Stop | None
) -> Draw:
    network, settings = drawn(plans, first, errors, draw)
    found = attempt(plans, first, network, settings, stop)
    regret = regret_of(plans, first, network, settings, found, stop)
    if isinstance(found, str) or found.value is None:
        return Draw(regret, {})
    return Draw(regret, plans.chosen(replace(first, network=network, settings=settings, result=found)))

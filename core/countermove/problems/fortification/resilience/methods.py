"""Runs a method on a model, and keeps the monitor informed."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.notes import Note
from countermove.problems.fortification.evaluation import Defence, Placement, Plan
from countermove.problems.fortification.methods import UNPROVED_ATTACK
from countermove.problems.fortification.resilience.chance import PROVED_GAP
from countermove.problems.fortification.resilience.evaluation import (
    defence_of,
    purchases_of,
    standing,
    threat_of,
)
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import PROTECT, Purchases
from countermove.problems.fortification.resilience.search import NO_PLAN, Kind, Search
from countermove.problems.fortification.resilience.steps import step_of
from countermove.problems.fortification.resilience.threat import Assessment, Threat
from countermove.problems.fortification.settings import ATTACK, CHANCE
from countermove.problems.units import SET_PENALTY
from countermove.solving import Interrupted, Monitor, Status

_NOTHING = Purchases()
_ROUGH_COST = Note.of("reply-unproved", "The cost counts the likeliest failures only, and may be too low.")


def invest(model: Model, monitor: Monitor[Plan], placement: Placement | None = None) -> Status:
    """Leaves the best plan with the monitor."""
    run, status = _Run(model, monitor, placement), None
    with suppress(Interrupted):
        run.begin()
        if monitor.method == "greedy":
            run.compare()
            status = run.adopt_tempting()
        else:
            status = run.search()
            run.economise()
            run.compare()
    if monitor.decision is not None and not monitor.decision.attack_proved:
        monitor.notes.append(UNPROVED_ATTACK if model.settings.threat == ATTACK else _ROUGH_COST)
    return status or "stopped"


def tempting_plan(threat: Threat) -> Purchases:
    """Against an attacker, protect what it would hit. Otherwise, buy what saves most by itself."""
    model, market = threat.model, threat.model.market
    assets, buys, budget = market.options
    is_attack = model.settings.threat == ATTACK
    chosen: tuple[int, ...] = ()
    while True:
        found = (threat.prove if is_attack else threat.estimate)(market.plan_of(chosen))
        is_wanted = found.savings > 0
        if is_attack:
            is_wanted &= np.isin(assets, found.attacked) & (buys.sum(axis=0) == 1) & buys[PROTECT]
        before, wanted = chosen, np.flatnonzero(is_wanted)
        for option in wanted[
            np.argsort(-found.savings[wanted] / budget.prices[wanted], kind="stable")
        ].tolist():
            if assets[option] not in assets[list(chosen)]:
                chosen = budget.taking([option], chosen)
        if chosen == before or not (is_attack or found.least >= NO_PLAN):
            return market.plan_of(chosen)


class _Run:
    def __init__(self, model: Model, monitor: Monitor[Plan], placement: Placement | None) -> None:
        self._model, self._monitor, self._placement = model, monitor, placement
        self._threat = threat_of(model, monitor.check)
        self._best: tuple[Purchases, Assessment] | None = None
        self._tempting: Defence | None = None
        self._unprotected = Defence((), (), attack_proved=False)

    def begin(self) -> None:
        threat, required = self._threat, self._model.market.required
        # Without a penalty, any attack that cuts demand off is a reason to refuse.
        is_due = self._model.settings.threat == ATTACK and np.isinf(self._model.tariff.unserved)
        found = threat.prove(_NOTHING) if is_due else threat.estimate(_NOTHING)
        self._unprotected = defence_of(self._model, _NOTHING, found)
        self._offer(required, found if required == _NOTHING else threat.estimate(required))

    def search(self) -> Status:
        search, monitor = Search(self._threat, self._tell), self._monitor
        search.run()
        if search.best is None:
            words = (
                "Some demand goes unserved if all the sites that can fail do, and this budget cannot rule "
            )
            raise InputError(f"{words}that out. Spend more, or ", SET_PENALTY, ".", kind="unserved")
        plan, found = search.best
        self._offer(plan, found)
        is_sampled = self._model.settings.threat == CHANCE and self._model.capacities is not None
        lower = search.cutoff if is_sampled else found.least
        monitor.record(lower, found.most, step_of("finished", defence_of(self._model, plan, found)))
        if monitor.bounds_meet(PROVED_GAP):
            return "optimal"
        monitor.note(
            "too-many-sets",
            "So many sets of sites can fail together that only the likeliest were costed. The plan is the "
            "best on those, and its true cost lies between the bounds.",
        )
        return "heuristic"

    def economise(self) -> None:
        """Drop each purchase that the best plan can do without, the dearest first."""
        assert self._best is not None
        market, threat, enough = self._model.market, self._threat, self._best[1].least * (1 + 1e-12)
        needed = set(market.required.items())
        for item in sorted(set(self._best[0].items()) - needed, key=lambda each: (-market.costs[each], each)):
            plan = self._best[0].without(*item)
            if plan == self._best[0] or threat.estimate(plan, np.nextafter(enough, np.inf)).least > enough:
                continue
            if (found := threat.prove(plan)).least <= enough:
                self._offer(plan, found)

    def compare(self) -> None:
        """Add the plans that the answer is shown beside: buying nothing, and the tempting one."""
        self._unprotected = self._with_reply(_NOTHING)
        self._publish()
        if self._threat.estimate(plan := tempting_plan(self._threat)).least < NO_PLAN:
            self._tempting = self._with_reply(plan)
            self._publish()

    def _with_reply(self, plan: Purchases) -> Defence:
        if self._model.settings.threat == ATTACK:
            return defence_of(self._model, plan, self._threat.prove(plan))
        # With no reply to find, the cost is left for `evaluate`: in full, if that is quick.
        return replace(defence_of(self._model, plan), attack_proved=self._threat.is_quick_to_prove(plan))

    def adopt_tempting(self) -> Status:
        if self._tempting is None:
            return self.search()
        plan = purchases_of(self._model, self._tempting)
        self._tell("improved", plan, self._threat.prove(plan), self._threat.floor)
        return "heuristic"

    def _tell(self, kind: Kind, plan: Purchases, found: Assessment | None, lower: float) -> None:
        if found is not None and kind in ("improved", "guessed"):
            self._offer(plan, found)
        upper = found.most if found is not None and kind == "improved" else None
        step = step_of(kind, defence_of(self._model, plan, found), found.least if found else None)
        self._monitor.record(
            min(lower, self._monitor.value or 0.0) if upper is not None else lower, upper, step
        )

    def _offer(self, plan: Purchases, found: Assessment) -> None:
        if found.least < NO_PLAN:
            self._best = plan, found
            self._publish()

    def _publish(self) -> None:
        if self._best is not None:
            model, (plan, found) = self._model, self._best
            decision = Plan.of(standing(model), defence_of(model, plan, found), self._unprotected)
            self._monitor.offer(
                replace(decision, greedy=self._tempting, placement=self._placement), found.least
            )

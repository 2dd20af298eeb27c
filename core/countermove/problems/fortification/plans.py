"""What is protected, opened or expanded as a plan, for options, sweeps and varied data."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.events import Road
from countermove.network.siting import siting_of
from countermove.notes import Note
from countermove.problems.fortification.evaluation import Defence, Plan
from countermove.problems.fortification.fitting import USUAL_FAILURE
from countermove.problems.fortification.methods import UNPROVED_ATTACK
from countermove.problems.fortification.problem import PROBLEM
from countermove.problems.fortification.resilience.building import OPENING, model_of
from countermove.problems.fortification.resilience.evaluation import (
    model_for,
    purchases_of,
    standing,
    threat_of,
)
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.scope import as_placed, is_resilience, needs_search
from countermove.problems.fortification.resilience.what_if import best_reply
from countermove.problems.fortification.rules import kept_sites, least_per_piece
from countermove.problems.fortification.settings import ATTACK, CHANCE, EVENTS, ROADS, SITES, Settings
from countermove.problems.fortification.tariff import tariff_of
from countermove.problems.fortification.what_if import worst_attack
from countermove.problems.sites import insisting_on_site
from countermove.solving import Interrupted, Result, Solved, Stop
from countermove.solving.plans import NOTHING, TEMPTING, UNPROVED_REPLY, Column, Factors, Plans, Span, given
from countermove.text import count, listing

Answer = Solved[Settings, Plan]
_NOTHING = Defence((), ())
_ROUGH_COST = Note.of(UNPROVED_REPLY, "The cost counts the likeliest failures only, and may be too low.")


def _plan_in(solved: Answer) -> Plan:
    assert solved.result.decision is not None
    return solved.result.decision


def buying(solved: Answer, defence: Defence) -> Plan:
    """Other purchases for the same facilities, which are yet to meet the reply."""
    return Plan.of(_plan_in(solved).facilities, defence, _NOTHING)


class FortificationPlans(Plans[Settings, Plan]):
    problem = PROBLEM
    limits = ("open_count", "keep", "protect", "protect_budget", "invest", "must", "never")

    def higher_wins(self, settings: Settings) -> bool:
        return False

    def score(
        self, network: Network, settings: Settings, plan: Plan, beside: Result[Plan], stop: Stop | None
    ) -> Answer:
        if settings.facilities is None and len(plan.facilities) != settings.open_count:
            placed = count(len(plan.facilities), "facility", "facilities")
            raise InputError(f"The plan has {placed}, not {settings.open_count:,}.")
        named = self.lean(as_placed(settings, plan))
        is_searched = bool(needs_search(network, named))
        facilities = standing(model_of(network, named)) if is_searched else named.facilities or ()
        bought = replace(plan.defence, attacked=(), attacked_roads=(), attack_proved=not is_searched)
        if not is_searched and (bought.opened or bought.expanded or bought.protected_roads):
            raise InputError("The plan opens or expands a site, or protects a road. Here it may not.")
        PROBLEM.rescore(network, settings, Plan.of(facilities, bought, _NOTHING))
        defence = _with_reply(network, named, bought, stop)
        best = beside.decision
        if best is not None and best.facilities == facilities:
            unprotected = best.unprotected
        elif is_searched and named.threat != ATTACK:
            is_quick = threat_of(model_of(network, named)).is_quick_to_prove(Purchases())
            unprotected = replace(_NOTHING, attack_proved=is_quick)
        else:
            unprotected = _with_reply(network, named, _NOTHING, stop)
        decision = Plan.of(facilities, defence, unprotected)
        unproved = UNPROVED_ATTACK if settings.threat == ATTACK else _ROUGH_COST
        value = PROBLEM.rescore(network, settings, decision)
        return given(network, settings, decision, value, *[unproved] * (not defence.attack_proved))

    def chosen(self, solved: Answer) -> dict[str, str]:
        plan, network = _plan_in(solved), solved.network
        if _only_places(solved.settings):
            return _sites(network, plan.facilities)
        found = _sites(network, plan.protected) | _roads(network, plan.protected_roads)
        for verb, doing, sites in (("open", "opening", plan.opened), ("expand", "expanding", plan.expanded)):
            found |= {f"{verb} {site}": f"{doing} {label}" for site, label in _sites(network, sites).items()}
        return found

    def identity(self, solved: Answer) -> Hashable:
        return frozenset(self.chosen(solved)), frozenset(_plan_in(solved).facilities)

    def in_words(self, solved: Answer) -> str:
        plan, name = _plan_in(solved), solved.network.labels_of
        if _only_places(solved.settings):
            return f"open {listing(name(plan.facilities))}"
        protected = [*name(plan.protected), *_roads(solved.network, plan.protected_roads).values()]
        bought = (("open", name(plan.opened)), ("protect", protected), ("expand", name(plan.expanded)))
        return "; ".join(f"{verb} {listing(names)}" for verb, names in bought if names) or "protect nothing"

    def reply_in_words(self, solved: Answer) -> str:
        plan, network = _plan_in(solved), solved.network
        lost = (
            ("destroys", network.labels_of(plan.attacked)),
            ("cuts", [*_roads(network, plan.attacked_roads).values()]),
        )
        deeds = " and ".join(f"{verb} {listing(names)}" for verb, names in lost if names)
        return deeds and f"the attacker {deeds}"

    def budget(self, settings: Settings) -> str:
        return "open" if _only_places(settings) else settings.spending[0]

    def has_steps(self, settings: Settings) -> bool:
        return settings.spending[0] != "protect" and not _only_places(settings)

    def spent(self, solved: Answer) -> float:
        network, plan, settings = solved.network, _plan_in(solved), self.lean(solved.settings)
        if not needs_search(network, as_placed(settings, plan)):
            return math.fsum(network.node_column("protection_cost")[network.indices_of(plan.protected)])
        model = model_for(network, settings, plan)
        return model.market.spent(purchases_of(model, plan.defence))

    def lean(self, settings: Settings) -> Settings:
        return replace(settings, list_ties=False, compare_threats=False)

    def solve(self, network: Network, settings: Settings, first: Answer, stop: Stop | None) -> Result[Plan]:
        """The facilities are not placed again where that would give the same."""
        plan = _plan_in(first)
        if plan.placement is None or settings.facilities is not None or _only_places(settings):
            return PROBLEM.solve(network, settings, stop=stop)
        PROBLEM.check(network, settings)
        if _placing(network, settings) != _placing(first.network, first.settings):
            return PROBLEM.solve(network, settings, stop=stop)
        result = PROBLEM.solve(network, replace(settings, facilities=plan.facilities), stop=stop)
        placed = tuple(note for note in first.result.notes if note.kind.startswith("placement-"))
        decision = result.decision and replace(result.decision, placement=plan.placement)
        return replace(result, decision=decision, notes=(*placed, *result.notes))

    def candidates(self, solved: Answer) -> Mapping[str, str]:
        network, settings, plan = solved.network, solved.settings, _plan_in(solved)
        sites = plan.facilities
        if settings.facilities is None:
            sites = (*sites, *network.ids_of(siting_of(network).sites))
        if not needs_search(network, as_placed(settings, plan)):
            return _sites(network, sites)
        assets = model_for(network, settings, plan).assets
        roads = assets.road_ids(range(assets.size)) if settings.targets != SITES else ()
        sites = (*sites, *network.ids_of(assets.sites)) if settings.targets != ROADS else ()
        return _sites(network, sites) | _roads(network, roads)

    def insisting(self, solved: Answer, item: str, is_wanted: bool) -> tuple[Network, Settings]:
        network, settings = solved.network, solved.settings
        if _only_places(settings):
            network, kept = insisting_on_site(
                network, network.ids_of(kept_sites(network, settings)), item, is_wanted
            )
            return network, replace(settings, keep=kept, must=(), never=())
        plan = _plan_in(solved)
        if settings.invest is not None and item not in (*plan.facilities, *plan.opened):
            model = model_for(network, settings, plan)
            if model.assets.by_key.get(item) in model.market.candidates:
                # Of a closed candidate, the question is why it is not opened.
                return network, replace(settings, must=(*settings.must, f"{OPENING}{item}"))
        if item in plan.facilities and settings.facilities is None:
            # The question is about protecting it, so nothing is to move.
            solved = replace(solved, settings=as_placed(settings, _plan_in(solved)))
        return super().insisting(solved, item, is_wanted)

    def ready_plans(self, solved: Answer) -> dict[str, Callable[[Stop | None], Plan]]:
        plan, settings = _plan_in(solved), self.lean(as_placed(solved.settings, _plan_in(solved)))
        if _only_places(solved.settings):
            return {}
        best = partial(_best_under, solved.network, settings)
        found: dict[str, Callable[[Stop | None], Plan]] = {NOTHING: lambda _: buying(solved, _NOTHING)}
        found[TEMPTING] = lambda stop: (
            buying(solved, plan.greedy) if plan.greedy else best(stop, method="greedy")
        )
        if settings.method == "greedy":
            found["The best plan"] = best
        if settings.threat != ATTACK:
            found["Best against an attacker"] = partial(best, threat=ATTACK)
        if settings.threat != CHANCE and settings.targets == SITES:
            failure = USUAL_FAILURE if settings.failure is None else settings.failure
            found["Best against chance"] = partial(
                best, threat=CHANCE, failure=failure, ignore_capacities=True
            )
        is_plain = settings.threat == ATTACK and not is_resilience(solved.network, settings)
        if is_plain and settings.spending[0] == "protect" and plan.protected and plan.attacked:
            found["An equally good plan"] = partial(_equally_good, solved, best)
        return found

    def ready_sweeps(self, solved: Answer) -> dict[str, tuple[Span, ...]]:
        found, dials = super().ready_sweeps(solved), self.dials(solved.network, solved.settings)
        for name in ("attack", "attack_budget"):
            if name in dials and dials[name].now:
                found["A stronger attacker"] = (Span(name, dials[name].usual_range, is_range=True),)
        if solved.settings.threat == CHANCE and solved.settings.failure is not None:
            found["As failures grow"] = (Span("failure", (0.0, max(0.95, solved.settings.failure)), True),)
        return found

    def blanks(self, settings: Settings) -> Mapping[str, float | None]:
        return {"failure": settings.failure}

    def columns(self, network: Network, settings: Settings) -> dict[str, Column]:
        def scaled(factors: Factors) -> tuple[Network, Settings]:
            pairs = zip(settings.events, factors(len(settings.events)).tolist(), strict=True)
            events = tuple(replace(event, chance=min(1.0, event.chance * by)) for event, by in pairs)
            return network, replace(settings, events=events)

        chances = {"probability": Column("The events' chances", scaled)} if settings.threat == EVENTS else {}
        return super().columns(network, settings) | chances


def _only_places(settings: Settings) -> bool:
    """With no threat and nothing to buy, the plan is where the facilities stand."""
    is_calm = settings.threat == ATTACK and not settings.attack and settings.attack_budget is None
    return (
        is_calm and settings.facilities is None and settings.invest is None and not settings.compare_threats
    )


def _placing(network: Network, settings: Settings) -> tuple[object, ...]:
    """All that a placement depends on."""
    data = (network.link_values.get("length"), network.node_values.get("demand"))
    return (
        *(None if each is None else each.tobytes() for each in data),
        None if network.kinds is None else network.kinds.tobytes(),
        (settings.open_count, settings.random_seed, tariff_of(settings), least_per_piece(network, settings)),
        kept_sites(network, settings).tolist(),
    )


def _with_reply(network: Network, named: Settings, bought: Defence, stop: Stop | None) -> Defence:
    if needs_search(network, named):
        return best_reply(network, named, bought, stop=stop)
    return worst_attack(network, named, bought.protected, stop=stop) if named.threat == ATTACK else bought


def _sites(network: Network, sites: tuple[str, ...]) -> dict[str, str]:
    return dict(zip(sites, network.labels_of(sites), strict=True))


def _roads(network: Network, roads: tuple[Road, ...]) -> dict[str, str]:
    return {"-".join(road): " – ".join(network.labels_of(road)) for road in roads}


def _best_under(network: Network, settings: Settings, stop: Stop | None, **changes: Any) -> Plan:
    plan = PROBLEM.solve(network, replace(settings, **{"method": "exact", **changes}), stop=stop).decision
    if plan is None:
        raise Interrupted
    return plan


def _equally_good(solved: Answer, best: Callable[..., Plan], stop: Stop | None) -> Plan:
    ties, own = best(stop, list_ties=True).ties, set(_plan_in(solved).protected)
    others = [] if ties is None else [each for each in ties.plans if set(each) != own]
    if others:
        return buying(solved, Defence(others[0], ()))
    if ties is None or not ties.complete:
        raise Interrupted
    raise InputError("No other plan is as good.")


PLANS = FortificationPlans()

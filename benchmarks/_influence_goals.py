"""Influence: the true expectation against our heuristics, the harder grid, blocking, and goals."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from benchmarks.harness import geometric_mean, proofs, span, table, use_processor_time, with_peak_memory
from countermove.arrays import Ints
from countermove.network import Network
from countermove.network.generators import scale_free
from countermove.problems.influence import PROBLEM, Seeding, Settings, build_instance
from countermove.problems.influence.campaign import followers_of, node_costs
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import run_cascades
from countermove.problems.influence.ris import ReverseSets, reversed_arcs
from countermove.problems.influence.search import Search
from countermove.reading import read_path
from countermove.solving import Monitor, Result
from countermove.text import duration, number, percent

_FILES = {
    "UCI": ("large/CollegeMsg.txt.gz", None, True),
    "GNU": ("large/p2p-Gnutella04.txt.gz", None, False),
    "HEP": ("large/phy.txt.gz", None, False),
    "NetHEPT": ("large/hep.txt.gz", None, False),
    "Enron": ("large/Email-Enron.txt.gz", None, True),
    "Accounts": ("made/goals/accounts-links.csv", "made/goals/accounts.csv", False),
}
_AUTO_SECONDS, _GRID_SECONDS, _BLOCKING_SECONDS = 30.0, 20.0, 20.0
# What the rivals may hold within 1.5 GB: nodes times scenarios, and members of reverse-reachable sets.
_MOST_ELEMENTS, _MOST_MEMBERS = 36_000_000, 50_000_000
_COMPARED_ON, _NOISE = 2000, 3
_ACCOUNTS = Settings(probability=0.08, budget=10_000.0, true_reach=True, time_limit=60.0)
_ALL = "BENCHMARK_ALL_CASES"

Case = TypeVar("Case")


@cache
def _network(data: Path, name: str) -> Network:
    links, nodes, one_way = _FILES[name]
    return read_path(data / links, data / nodes if nodes else None, one_way)


def _solved(network: Network, settings: Settings) -> Result[Seeding]:
    """In a process of its own. A small run first loads the modules, which the clock would count."""
    use_processor_time()
    PROBLEM.solve(scale_free(60), Settings(true_reach=settings.true_reach, scenarios=2))
    return PROBLEM.solve(network, settings)


def _some_of(cases: Iterable[Case], how_many: int, seed: int = 0) -> list[Case]:
    """Drawn by lot, in their own order. All would take hours."""
    cases = list(cases)
    drawn = np.random.default_rng(seed).permutation(len(cases))[: None if os.environ.get(_ALL) else how_many]
    return [cases[at] for at in sorted(drawn)]


def _extent(measured: int, whole: int) -> str:
    times = "Times and limits are processor time, summed over both cores."
    if measured == whole:
        return times
    return (
        f"**Only {measured} of these {whole} cases are measured,** drawn by lot with a fixed seed; "
        f"`{_ALL}=1` runs all. {times}"
    )


class _Contest(NamedTuple):
    """`leads` holds for greedy and for reverse sampling: our lead as a share, and in standard errors."""

    seconds: float
    share: float
    megabytes: float
    leads: tuple[tuple[float, float], ...]


def _limits(network: Network, name: str) -> dict[str, dict[str, Any]]:
    """The budget buys 10 nodes of average cost, or about 36 of the accounts."""
    each = network.node_count / len(network.arcs.tails)
    budget = {"budget": 20.0, "cost_rule": "followers", "cost_per_follower": each}
    return {
        "5 seeds": {"seed_count": 5},
        "50 seeds": {"seed_count": 50},
        "a budget": {"budget": _ACCOUNTS.budget} if name == "Accounts" else budget,
    }


def _greedy_seeds(network: Network, settings: Settings) -> Ints:
    """On as many scenarios as the time and the memory allow."""
    trial = replace(settings, method="greedy", true_reach=False, scenarios=100, holdout=2, time_limit=None)
    scenarios = min(
        100 * _AUTO_SECONDS / _solved(network, trial).seconds, _MOST_ELEMENTS / network.node_count
    )
    seeding = PROBLEM.solve(network, replace(trial, scenarios=int(scenarios))).decision
    assert seeding is not None
    return network.indices_of(seeding.seeds)


def _reverse_seeds(network: Network, settings: Settings) -> Ints:
    """The choice of `ris`, on as many sets as the time and the memory allow."""
    instance = build_instance(network, replace(settings, true_reach=False))
    search = Search(instance, Monitor())
    sets = ReverseSets(search, reversed_arcs(instance), Stream.REVERSE_CHOOSING)
    sets.grow_to(256)
    while len(sets.members) < _MOST_MEMBERS / 2 and search.monitor.seconds < _AUTO_SECONDS / 3:
        sets.grow_to(2 * len(sets))
    return sets.choose()[0]


def _contest(network: Network, settings: Settings) -> _Contest:
    result, megabytes = with_peak_memory(_solved, network, settings)
    assert result.decision is not None and result.decision.certified_share is not None
    instance, leads = build_instance(network, settings), []
    ours = run_cascades(
        instance, network.indices_of(result.decision.seeds), Stream.FRESH, _COMPARED_ON
    ).reaches
    for seeds in with_peak_memory(_rival_seeds, network, settings)[0]:
        lead = ours - run_cascades(instance, seeds, Stream.FRESH, _COMPARED_ON).reaches
        leads.append((lead.mean() / ours.mean(), lead.mean() * np.sqrt(len(lead)) / (lead.std() or 1)))
    return _Contest(result.seconds, result.decision.certified_share, megabytes, tuple(leads))


def _rival_seeds(network: Network, settings: Settings) -> tuple[Ints, Ints]:
    return _greedy_seeds(network, settings), _reverse_seeds(network, settings)


def true_reach(data: Path) -> Iterator[str]:
    names, contests = ("UCI", "GNU", "HEP", "Enron", "Accounts"), {}
    for seed, name in enumerate(names):
        network = _network(data, name)
        for model, (limit, terms) in _some_of(product(("ic", "lt"), _limits(network, name).items()), 1, seed):
            terms |= {"model": model, "probability": _ACCOUNTS.probability if name == "Accounts" else 0.1}
            settings = Settings(true_reach=True, time_limit=_AUTO_SECONDS, **terms)
            contests[f"{name} under {model.upper()} with {limit}"] = _contest(network, settings)
    yield (
        "`--scenarios auto` on the paper's four networks and 1,500 accounts, under IC and LT, with 5 seeds, "
        f"50 seeds and a budget, for at most {_AUTO_SECONDS:.0f} s each. "
        + _extent(len(contests), 6 * len(names))
    )
    yield (
        "IC has p = 0.1, or 0.08 on the accounts. `greedy` gets as many scenarios, and the greedy "
        "cover of `ris` as many sets, as that time and 1.5 GB allow. All are scored on the same "
        f"{_COMPARED_ON:,} fresh scenarios. A lead is in bold if it passes {_NOISE} standard errors of the "
        "difference, either way."
    )
    rows = [
        [
            case,
            duration(each.seconds),
            percent(each.share, 1),
            *(
                "{1}{0}{1}".format(percent(lead, 2), "**" * int(abs(errors) > _NOISE))
                for lead, errors in each.leads
            ),
            f"{each.megabytes:,.0f}",
        ]
        for case, each in contests.items()
    ]
    yield table(("Case", "Time", "Certified", "Lead over `greedy`", "Lead over `ris`", "Peak MB"), rows)


def _grid_cases(network: Network, cases: list[tuple[float, int, int]]) -> dict[str, Result[Seeding]]:
    usual = Settings(holdout=2, time_limit=_GRID_SECONDS)
    return {
        f"p = {p}, k = {k}, R = {scenarios}": _solved(
            network, replace(usual, probability=p, seed_count=k, scenarios=scenarios)
        )
        for p, k, scenarios in cases
    }


def harder_grid(data: Path) -> Iterator[str]:
    results: dict[str, Result[Seeding]] = {}
    peak = 0.0
    for seed, name in enumerate(("UCI", "GNU", "NetHEPT", "Enron")):
        cases = _some_of(product((0.01, 0.05, 0.1), (2, 5, 10, 15, 25), (250, 500, 750)), 6, seed)
        found, megabytes = with_peak_memory(_grid_cases, _network(data, name), cases)
        results |= {f"{name}, {case}": result for case, result in found.items()}
        peak = max(peak, megabytes)
    yield (
        "The grid of Güney, Leitner, Ruthmair and Sinnl (2018): UCI, GNU, NetHEPT (`hep.txt.gz`) and Enron "
        "under IC, with p = 0.01, 0.05 and 0.1, k = 2, 5, 10, 15 and 25, and R = 250, 500 and 750. Each "
        f"case has {_GRID_SECONDS:.0f} s. {_extent(len(results), 180)}"
    )
    wide = sum(result.gap is None or result.gap > 0.01 for result in results.values())
    yield f"{proofs(results)} Gaps over 1 %: {wide}. The peak is {peak:,.0f} MB."
    yield (
        "Their best variants prove about 159 of the 180, with an hour each on CPLEX. They keep repeated "
        "links, which we merge, so the cases are not the same."
    )


def _outcome(result: Result[Seeding]) -> str:
    gap = "no bound" if result.gap is None else f"gap {percent(result.gap, 1)}"
    return duration(result.seconds) if result.status == "optimal" else f"{number(result.value, 1)}, {gap}"


def blocking(data: Path) -> Iterator[str]:
    network = _network(data, "UCI")
    by_followers = np.argsort(-followers_of(network), kind="stable")
    sources = {"Best connected": by_followers[:5], "Ranks 100 to 500": by_followers[100:501:100]}
    spreads: dict[str, dict[str, Any]] = {f"IC, p = {p}": {"probability": p} for p in (0.01, 0.02, 0.05, 0.1)}
    rows, ratios, peak = [], [], 0.0
    cases = list(product(sources.items(), (spreads | {"LT": {"model": "lt"}}).items()))
    for (who, nodes), (spread, terms) in _some_of(cases, 4):
        settings = Settings(
            rumour=network.ids_of(nodes), block=10, scenarios=100, time_limit=_BLOCKING_SECONDS, **terms
        )
        ours, megabytes = with_peak_memory(_solved, network, settings)
        whole = with_peak_memory(_solved, network, replace(settings, method="milp"))[0]
        peak = max(peak, megabytes)
        if whole.status == "optimal":
            ratios.append(whole.seconds / ours.seconds)
        rows.append([who, spread, number(ours.value, 1), _outcome(ours), _outcome(whole)])
    yield (
        "Blocking 10 on UCI with 100 scenarios, against five sources: the best connected, or those of "
        "every hundredth rank by followers. The spread is LT, or IC with p = 0.01, 0.02, 0.05 or 0.1. "
        f"{_extent(len(rows), len(cases))}"
    )
    yield (
        "`milp` is the whole model in HiGHS. Each method has "
        f"{_BLOCKING_SECONDS:.0f} s; a cell gives the time of a proof, or else the reach and the gap."
    )
    lead = (
        f"{geometric_mean(ratios):.1f} times as fast ({span(ratios, '{:.1f}'.format)})"
        if ratios
        else "not compared"
    )
    yield (
        f"Where `milp` ends, in {len(ratios)} of {len(rows)} cases, `exact` is {lead}. Its peak is "
        f"{peak:,.0f} MB."
    )
    yield table(("Sources", "Spread", "Reach", "`exact`", "`milp`"), rows)


def goals(data: Path) -> Iterator[str]:
    network, rows = _network(data, "Accounts"), []
    for model, target, floor in (("ic", 160.0, 0.08), ("lt", 270.0, 0.15)):
        plain = replace(_ACCOUNTS, model=model)  # type: ignore[arg-type]
        questions = {
            "Budget of 10,000": plain,
            f"Target of {target:.0f}": replace(plain, budget=None, target=target),
            "Target of 40 %": replace(plain, budget=None, target_share=0.4),
            f"That budget, floor of {percent(floor)}": replace(plain, group="community", floor=floor),
        }
        runs = {name: with_peak_memory(_solved, network, settings) for name, settings in questions.items()}
        usual = next(iter(runs.values()))[0].seconds
        for name, (result, megabytes) in runs.items():
            seeding = result.decision
            assert seeding is not None and seeding.outlook is not None
            spent = node_costs(network, plain)[network.indices_of(seeding.seeds)].sum()
            share = "–" if seeding.certified_share is None else percent(seeding.certified_share, 1)
            reach = number(seeding.outlook.reach.mean, 1) + " (missed)" * (seeding.goal_met is False)
            times = (
                duration(result.seconds) + " (stopped)" * (result.status == "stopped"),
                f"{result.seconds / usual:.1f}",
                f"{megabytes:,.0f}",
            )
            rows.append([model.upper(), name, number(spent), reach, share, *times])
    yield (
        f"The 1,500 accounts with `--scenarios auto`, for at most {_ACCOUNTS.time_limit:.0f} s each. IC has "
        f"p = 0.08; the groups are the communities. {_extent(len(rows), len(rows))}"
    )
    yield table(
        ("Model", "Question", "Spent", "Reach", "Certified", "Time", "Times the budget's", "Peak MB"), rows
    )

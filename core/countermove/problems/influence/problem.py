"""The methods of influence maximisation, and its description for the rest of the program."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from countermove.network import Network
from countermove.network.roles import DIRECTION, Need
from countermove.notes import Note
from countermove.problems.influence import effort
from countermove.problems.influence.blocking.methods import block_in_truth, solve_rumour
from countermove.problems.influence.campaign import node_costs
from countermove.problems.influence.certifying import Certifier
from countermove.problems.influence.evaluation import Seeding, evaluate
from countermove.problems.influence.exact import solve_exact, solve_without_choices
from countermove.problems.influence.goal_search import solve_goal
from countermove.problems.influence.greedy import solve_greedy
from countermove.problems.influence.instance import Instance, build_instance, check
from countermove.problems.influence.judging import judge_plan, judge_seeds
from countermove.problems.influence.lagrangian import solve_lagrangian
from countermove.problems.influence.programs import solve_benders, solve_milp
from countermove.problems.influence.rankings import solve_degree, solve_pagerank
from countermove.problems.influence.reporting import Reporter
from countermove.problems.influence.ris import solve_ris
from countermove.problems.influence.search import TOLERANCE, Search
from countermove.problems.influence.settings import Settings, strength_of
from countermove.problems.influence.suiting import FITS, confine, premise
from countermove.problems.influence.true_reach import seed_in_truth
from countermove.problems.seeds import NEVER_LIST
from countermove.reading.samples import load_sample
from countermove.solving import (
    Example,
    Interrupted,
    Method,
    Monitor,
    OnProgress,
    Problem,
    Result,
    Status,
    Stop,
    method_named,
)
from countermove.text import PEOPLE, count, number

_PAGE = Settings(probability=0.2, time_limit=60.0, advice=True)
_COUNTED = ("karate", "les-miserables")

METHODS = {
    "exact": Method("Exact", "Proves the best seeds on the sample, to 0.01 %."),
    "lagrangian": Method(
        "The paper's Lagrangian heuristic",
        "Bounds the best on the sample, and aims for a gap of 1 %.",
        Example(replace(_PAGE, method="lagrangian", model="lt", seed_count=5, scenarios=100), "school"),
        partial(effort.caution, "lagrangian"),
    ),
    "benders": Method(
        "Benders decomposition",
        "Proves the best seeds on the sample, far more slowly.",
        Example(replace(_PAGE, method="benders", scenarios=20), "karate"),
        partial(effort.caution, "benders"),
    ),
    "milp": Method(
        "The whole model",
        "Proves the best seeds on the sample, in small networks.",
        Example(replace(_PAGE, method="milp", seed_count=4, scenarios=50), "karate"),
        partial(effort.caution, "milp"),
    ),
    "greedy": Method("Greedy", "Reaches at least 63 % of the best on the sample, or 39 % with a budget."),
    "ris": Method("Reverse sampling", "Certifies a share of the true optimum, with 99 % confidence."),
    "degree": Method("Best connected", "A rule of thumb that guarantees nothing."),
    "pagerank": Method("PageRank", "A rule of thumb that guarantees nothing."),
}

_SOLVERS: dict[str, Callable[[Search], Status]] = {
    "exact": solve_exact,
    "lagrangian": solve_lagrangian,
    "benders": solve_benders,
    "milp": solve_milp,
    "greedy": solve_greedy,
    "ris": solve_ris,
    "degree": solve_degree,
    "pagerank": solve_pagerank,
}


def _solve(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Seeding]:
    """The seeds that reach most on the sample, scored again on fresh scenarios, which `seconds` leaves out.

    >>> PROBLEM.solve(load_sample("karate"), Settings(seed_count=2)).decision.seeds
    ('1', '34')
    """
    method_named(settings.method, METHODS)
    instance = build_instance(network, settings)
    monitor: Monitor[Seeding] = Monitor(settings.method, settings.time_limit, on_progress, stop)
    monitor.notes += [_scope(instance), *_shortfall(instance)]
    if instance.is_estimated or settings.has_goal or settings.has_rumour:
        return _solve_other_question(instance, monitor)
    search = Search(instance, monitor)
    try:
        # However early the run ends, there is a legal answer. Reverse sampling sees to that itself.
        if settings.method != "ris":
            search.open()
        status = (_SOLVERS[settings.method] if len(instance.campaign.choices) else solve_without_choices)(
            search
        )
    except Interrupted:
        status = "stopped"
    seconds = monitor.seconds
    if monitor.decision is not None:
        if status != "stopped":
            search.confirm()
        judge_seeds(search)
    result = replace(monitor.result(status, TOLERANCE), seconds=seconds)
    # A heuristic reports its own seeds even if the opening guess was better, and the bound goes with them.
    return result if result.lower_bound is None else replace(result, lower_bound=result.value)


def _solve_other_question(instance: Instance, monitor: Monitor[Seeding]) -> Result[Seeding]:
    """A goal, a rumour, or any question about the true expectation."""
    has_rumour = instance.settings.has_rumour
    if instance.is_estimated:
        certifier = Certifier(instance, monitor)
        status = certifier.run(block_in_truth if has_rumour else seed_in_truth)
        reporter: Reporter = certifier
    else:
        reporter = Reporter(instance, monitor)
        try:
            status = (solve_rumour if has_rumour else solve_goal)(reporter)
        except Interrupted:
            status = "stopped"
    seconds = monitor.seconds
    if monitor.decision is not None:
        judge_plan(reporter, status)
    return replace(monitor.result(status, TOLERANCE), seconds=seconds)


def _scope(instance: Instance) -> Note:
    """What the value and the bounds speak of."""
    if instance.is_estimated:
        return Note.of(
            "estimated", "The bounds are on true expectations, and hold with confidence, not by proof."
        )
    if instance.settings.true_reach:
        return Note.of("certain", "Nothing is left to chance, so one scenario stands for all.")
    sample = count(instance.scenarios, "sampled scenario")
    return Note.of(
        "sampled", f"“Optimal” and the bounds refer only to the {sample}.", scenarios=instance.scenarios
    )


def _shortfall(instance: Instance) -> list[Note]:
    campaign, settings = instance.campaign, instance.settings
    allowed = instance.size - len(campaign.never)
    if settings.has_rumour:
        if settings.budget is None or len(campaign.fixed) or len(campaign.choices) or not allowed:
            return []
    elif not allowed or (not settings.has_costs and allowed < settings.seed_count):
        return [
            Note.of(
                "few-allowed", NEVER_LIST, f" leaves only {count(allowed, 'node')} to seed.", count=allowed
            )
        ]
    if len(campaign.fixed) or len(campaign.choices):
        return []
    cheapest = np.delete(campaign.costs, campaign.never).min()
    nothing = "blocks nobody" if settings.has_rumour else "buys no seed"
    return [Note.of("buys-nothing", f"The budget {nothing}: the cheapest costs {cheapest:.12g}.")]


def _as_solved(settings: Settings, seeding: Seeding | None) -> Settings:
    is_open = settings.scenarios is None and not settings.true_reach
    return replace(settings, scenarios=seeding.scenarios) if seeding and is_open else settings


def _rescore(network: Network, settings: Settings, seeding: Seeding) -> float:
    return evaluate(build_instance(network, _as_solved(settings, seeding)), seeding)


def _is_quick(network: Network, settings: Settings) -> bool:
    seeds = settings.block or 0 if settings.has_rumour else settings.seed_count
    if settings.budget is not None:
        seeds = int(settings.budget / (np.median(node_costs(network, settings)) or 1))
    return effort.is_quick(network, settings, seeds - len(settings.must))


def _measure(settings: Settings) -> str:
    if settings.has_target:
        return "Number of seeds" if settings.cost_rule == "equal" else "Cost of the seeds"
    return (
        f"Expected {settings.objective}"
        if settings.true_reach
        else f"{settings.objective.capitalize()} on the sample"
    )


def _needs(network: Network, settings: Settings) -> tuple[Need, ...]:
    strength, is_open = strength_of(network, settings), settings.strength in (None, "column")
    if settings.strength is None and network.node_count < 100:
        # The weights of these samples count meetings, so leaving them out calls for no warning.
        is_open = all(network.fingerprint != load_sample(each).fingerprint for each in _COUNTED)
    usual = "1/in-degree" if strength == "in-degree" else number(settings.probability, 6)
    needs = [
        Need("weight", kind="links") if strength == "weight" else Need("probability", usual, "links", is_open)
    ]
    if settings.has_costs:
        by_rule = f"1 + {number(settings.cost_per_follower, 6)} a follower"
        rule = settings.cost_rule
        needs.append(Need("cost", by_rule if rule == "followers" else "1", may_use_column=rule == "column"))
    if settings.objective == "value":
        is_column = settings.value_rule == "column"
        needs.append(Need("value", "1" if is_column else "1 + 1 a follower", may_use_column=is_column))
    return (DIRECTION, *needs)


PROBLEM = Problem(
    name="influence",
    settings_type=Settings,
    decision_type=Seeding,
    methods=METHODS,
    opening=Example(replace(_PAGE, probability=0.3, scenarios=None, true_reach=True), "town"),
    implied=Example(_PAGE, "karate"),
    samples=("town", "karate", "school", "creators", "followers", "les-miserables", "florentine", "teaching"),
    solver=_solve,
    check=check,
    rescore=_rescore,
    is_quick=_is_quick,
    measure=_measure,
    needs=_needs,
    nouns=PEOPLE,
    fits=FITS,
    confine=confine,
    premise=premise,
    as_solved=_as_solved,
)

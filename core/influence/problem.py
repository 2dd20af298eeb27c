"""The methods of influence maximisation, and its description for the rest of the program."""

from collections.abc import Callable
from dataclasses import replace

from core.influence.evaluation import Seeding, evaluate
from core.influence.exact import solve_exact
from core.influence.greedy import solve_greedy
from core.influence.instance import Instance, build_instance
from core.influence.lagrangian import solve_lagrangian
from core.influence.programs import solve_benders, solve_milp
from core.influence.rankings import solve_degree, solve_pagerank
from core.influence.replications import replicate
from core.influence.ris import solve_ris
from core.influence.search import TOLERANCE, Search
from core.influence.settings import COLUMNS, Settings, check, strength_of
from core.network import Network
from core.network.roles import DIRECTION, Need
from core.solving import (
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
from core.text import count, number

METHODS = {
    "exact": Method("Exact", "Proves the best seeds on the sample, to 0.01 %."),
    "lagrangian": Method(
        "The paper's Lagrangian heuristic", "Bounds the best on the sample, and aims for a gap of 1 %."
    ),
    "benders": Method("Benders decomposition", "Proves the best seeds on the sample, far more slowly."),
    "milp": Method("The whole model", "Proves the best seeds on the sample, in small networks."),
    "greedy": Method("Greedy", "Reaches at least 63 % of the best on the sample."),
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


def solve(
    instance: Instance,
    method: str = "exact",
    time_limit: float | None = None,
    random_seed: int | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Result[Seeding]:
    """The seeds that reach most on the sample, scored again on fresh scenarios.

    The random seed is by default that of the instance's settings. `seconds` leaves out the fresh score.

    >>> from core.network.samples import load_sample
    >>> solve(build_instance(load_sample("karate"), Settings(seed_count=2))).decision.seeds
    ('1', '34')
    """
    method_named(method, METHODS)
    if random_seed is not None:
        instance = replace(instance, settings=replace(instance.settings, random_seed=random_seed))
    monitor: Monitor[Seeding] = Monitor(method, time_limit, on_progress, stop)
    sample = count(instance.settings.scenarios, "sampled scenario")
    monitor.notes.append(f"“Optimal” and the bounds refer only to the {sample}.")
    search = Search(instance, monitor)
    try:
        # However early the run ends, there is a legal answer. Reverse sampling sees to that itself.
        if method != "ris":
            search.open()
        status = _SOLVERS[method](search)
    except Interrupted:
        status = "stopped"
    seconds = monitor.seconds
    if monitor.decision is not None:
        if status != "stopped":
            search.confirm()
        _judge(search)
    result = replace(monitor.result(status, TOLERANCE), seconds=seconds)
    # A heuristic reports its own seeds even if the opening guess was better, and the bound goes with them.
    return result if result.lower_bound is None else replace(result, lower_bound=result.value)


def _judge(search: Search) -> None:
    """Add what the sample cannot tell: the fresh score and, on request, the gap to the true optimum."""
    monitor, settings = search.monitor, search.instance.settings
    monitor.say("Scoring the seeds on fresh scenarios")
    if (scored := search.score_afresh().scenarios) < settings.holdout:
        monitor.notes.append(f"There was time for {scored:,} of the {settings.holdout:,} fresh scenarios.")
    done = 0
    for found in replicate(search.instance, search.seeds, monitor):
        search.annotate(replications=found)
        done = len(found.optima)
    if done < settings.replications:
        monitor.notes.append(f"There was time for {done:,} of the {settings.replications:,} replications.")


def run(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Seeding]:
    instance = build_instance(network, settings)
    return solve(instance, settings.method, settings.time_limit, on_progress=on_progress, stop=stop)


def _is_quick(network: Network, settings: Settings) -> bool:
    size = network.node_count + network.link_count // 8
    sampled, simulated = size * settings.scenarios, size * (settings.scenarios + settings.holdout)
    if settings.replications or simulated > 3e7:
        return False
    if settings.method == "exact":
        return sampled <= 3e6 and settings.seed_count <= (10 if network.node_count <= 200 else 5)
    return sampled <= {"lagrangian": 1e5, "greedy": 3e6, "benders": 0, "milp": 0}.get(settings.method, 3e7)


def _adapt(network: Network, settings: Settings) -> Settings:
    column = COLUMNS.get(settings.strength) if settings.strength else None
    return replace(
        settings,
        seed_count=min(settings.seed_count, network.node_count or settings.seed_count),
        strength=settings.strength if column is None or column in network.link_values else None,
    )


def _needs(network: Network, settings: Settings) -> tuple[Need, ...]:
    strength = strength_of(network, settings)
    if strength == "weight":
        return DIRECTION, Need("weight", kind="links")
    default = "1/in-degree" if strength == "in-degree" else number(settings.probability, 4)
    return DIRECTION, Need("probability", default, "links", settings.strength in (None, "column"))


_IMPLIED = Example(Settings(probability=0.2, time_limit=60.0), "karate")

PROBLEM = Problem(
    name="influence",
    settings_type=Settings,
    decision_type=Seeding,
    methods=METHODS,
    opening=_IMPLIED,
    implied=_IMPLIED,
    samples=("karate", "les-miserables", "florentine", "teaching"),
    run=run,
    check=check,
    rescore=lambda network, settings, seeding: evaluate(build_instance(network, settings), seeding),
    is_quick=_is_quick,
    measure=lambda _: "Reach on the sample",
    adapt=_adapt,
    needs=_needs,
)

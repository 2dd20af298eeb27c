"""How much work a solve is: the scenarios that stay quick, what fits in memory, and what would not end."""

from dataclasses import replace

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence.settings import Settings
from countermove.solving.machine import memory_allowance
from countermove.text import PEOPLE, count

SCENARIO_STEPS = (5, 10, 20, 50, 100, 200, 300, 500, 1000, 2000, 5000)
# By method, the size of network times scenarios that takes about a second.
_QUICK = {"lagrangian": 1e5, "benders": 2e3, "milp": 4e3}
_USUALLY_QUICK = 1.2e6
# The sizes of network on which the true expectation takes about a second: with a goal or a rumour, and else.
_SMALL_FOR_A_GOAL, _SMALL_FOR_THE_TRUTH = 1000, 5000
_ENDLESS = {"lagrangian": 4e6, "benders": 1e4, "milp": 3e4}
_FEWEST = {"lagrangian": 100, "benders": 20, "milp": 20}
# What a method holds for each node in each scenario. The others draw scenarios as they go.
_BYTES_PER_NODE = {"exact": 32, "greedy": 32, "lagrangian": 40, "benders": 2_000, "milp": 10_000}
_BYTES_PER_RUN = 800


def _size(network: Network) -> int:
    return max(1, network.node_count + network.link_count // 8)


def scenario_count(network: Network, settings: Settings) -> int:
    """The size of the sample. It does not follow the seeds or the budget, so their answers compare."""
    if settings.scenarios is not None and not settings.true_reach:
        return settings.scenarios
    most = _QUICK.get(settings.method, _USUALLY_QUICK) / _size(network)
    return max(each for each in SCENARIO_STEPS if each <= max(most, _FEWEST.get(settings.method, 100)))


def is_quick(network: Network, settings: Settings, seeds: int) -> bool:
    """`seeds` is about how many will be chosen."""
    size, scenarios = _size(network), scenario_count(network, settings)
    if settings.replications or size * (scenarios + settings.holdout) > 3e7:
        return False
    if settings.has_goal or settings.has_rumour:
        is_small = size <= (_SMALL_FOR_A_GOAL if settings.true_reach else _SMALL_FOR_A_GOAL / 4)
        return is_small and settings.method != "milp" and (settings.has_target or seeds <= 10)
    if settings.true_reach:
        return size <= _SMALL_FOR_THE_TRUTH and seeds <= (30 if size <= _SMALL_FOR_A_GOAL else 10)
    if settings.method == "exact":
        return size * scenarios <= 3e6 and seeds <= (10 if network.node_count <= 200 else 5)
    limits = {"lagrangian": 1e5, "greedy": 3e6, "benders": 0, "milp": 0}
    return size * scenarios <= limits.get(settings.method, 3e7)


def caution(method: str, network: Network, settings: Settings) -> str:
    """Why one of the paper's methods would not end, or nothing."""
    scenarios, most = scenario_count(network, replace(settings, method=method)), _ENDLESS[method]
    if _size(network) * scenarios <= most:
        return ""
    fitting = [each for each in SCENARIO_STEPS if _size(network) * each <= most]
    fewer = f"{fitting[-1]:,} scenarios, " if fitting else ""
    return (
        f"With {count(network.node_count, *PEOPLE)} and {count(scenarios, 'scenario')} this method may take "
        f"a minute or more. Try {fewer}its own example or the exact method."
    )


def check_memory(network: Network, live_arcs: float, settings: Settings) -> None:
    size, scenarios = network.node_count, scenario_count(network, settings)
    methods = (settings.method, "exact") if settings.replications else (settings.method,)
    per_node = max(_BYTES_PER_NODE.get(method, 0) for method in methods)
    if per_node and (settings.deadline is not None or settings.objective == "value" or settings.must):
        per_node += 24
    if settings.has_rumour:
        # Only what the rumour reaches is held, and that is checked as it is drawn.
        per_node = 0
    per_scenario = _BYTES_PER_RUN + (per_node * size + 4 * int(live_arcs) if per_node else 0)
    allowed = memory_allowance()
    left = allowed - _BYTES_PER_RUN * settings.holdout
    limit = f"would not fit in the {allowed / 1e9:,.1f} GB of memory that one solve may use here"
    if left <= 0:
        raise InputError(f"{settings.holdout:,} fresh (holdout) scenarios {limit}. Use fewer.")
    if scenarios * per_scenario > left:
        most = left // per_scenario
        remedies = [f"at most {count(most, 'scenario')}"] if most else []
        if per_node:
            remedies.append('the method "exact"' if per_node > 100 else 'the method "ris", which stores none')
        raise InputError(
            f"{count(scenarios, 'scenario')} of {count(size, 'node')} {limit}. "
            f"Use {', or '.join(remedies) or 'fewer fresh scenarios'}."
        )

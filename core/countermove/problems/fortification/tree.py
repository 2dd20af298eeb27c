"""The paper's search tree, kept for drawing."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from countermove.network import Network
from countermove.problems.fortification.budget import TOLERANCE, Sites
from countermove.problems.fortification.enumeration import most_attacker_problems, walk_tree
from countermove.problems.fortification.history import attacker_of
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.system import named_system
from countermove.solving import Interrupted, Monitor, OnProgress, Progress, Stop
from countermove.text import count

_MOST_KEPT = 20_000
_NODES_PER_REPORT = 2000


@dataclass
class Node:
    """`protected` is in the order of the branches. `size` and `lowest` cover the node and all below it."""

    protected: tuple[str, ...]
    attacked: tuple[str, ...]
    cost: float
    lowest: float
    size: int = 1


@dataclass(frozen=True)
class Tree:
    """Parents come before their children. A large tree keeps its upper levels and the way to the `best`."""

    nodes: tuple[Node, ...]
    best: tuple[str, ...]
    complete: bool


def search_tree(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Tree | None:
    """The paper's branching, with the fast attacker in place of its MILP."""
    system = named_system(network, settings)
    monitor: Monitor[Any] = Monitor(time_limit=settings.time_limit, stop=stop)
    deepest = sum(most_attacker_problems(q, system.attack) <= _MOST_KEPT for q in range(system.protect + 1))
    kept: dict[Sites, Node] = {}
    path: list[tuple[Sites, Node]] = []
    best = path[:]
    complete, root = False, system.protection_budget.required
    with suppress(Interrupted):
        for sites, attack in walk_tree(attacker_of(system, monitor.check).worst, system.protection_budget):
            protected = tuple(system.facilities[site] for site in sites)
            node = Node(protected, system.ids_of(attack.targets), attack.cost, attack.cost)
            depth = len(sites) - len(root)
            del path[depth:]
            for _, above in path:
                above.size += 1
                above.lowest = min(above.lowest, node.cost)
            path.append((sites, node))
            if depth < deepest:
                kept[sites] = node
            if not best or node.cost < best[-1][1].cost * (1 - TOLERANCE):
                best = path[:]
            if on_progress is not None and kept[root].size % _NODES_PER_REPORT == 0:
                on_progress(Progress(message=f"{count(kept[root].size, 'plan')} so far"))
        complete = True
    return Tree(tuple((kept | dict(best)).values()), best[-1][1].protected, complete) if best else None

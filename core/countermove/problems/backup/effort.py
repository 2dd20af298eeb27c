"""How long a solve is likely to take: whether to start it unasked, and whether to warn first."""

from countermove.network import Network
from countermove.problems.backup.instance import Instance, build_instance
from countermove.problems.backup.placement import is_shortlisted
from countermove.problems.backup.settings import Settings
from countermove.text import count

# What ends within about a minute.
_MOST_LINKS = {"cost": 15, "travel": 60}
_MOST_CUSTOMERS = {"pso": 2500, "ipso": 2500, "iteration": 50_000}
_MOST_TREE_NODES = 1000
_MOST_TRIPS = 1500**2


def needs_milp(instance: Instance, method: str) -> bool:
    return method == "milp" or (method == "exact" and instance.change == "lengths" and not instance.is_tree)


def is_quick(network: Network, settings: Settings) -> bool:
    instance = build_instance(network, settings)
    trips = instance.size * len(instance.candidates)
    if needs_milp(instance, settings.method):
        return network.link_count <= (12 if instance.goal == "cost" else 25)
    if instance.change == "coordinates":
        return instance.size <= (3000 if settings.method == "exact" else 100)
    if instance.goal == "cost":
        return instance.size <= (200 if instance.change == "weights" else 80)
    if instance.count != 2:
        return trips <= 250**2
    return trips <= (1000 if len(instance.lengths) else 3000) ** 2 or instance.goal == "travel"


def caution(method: str, network: Network, settings: Settings) -> str:
    instance = build_instance(network, settings)
    customers, kept = count(instance.size, "customer"), "The best plan so far is kept, with its bounds."
    if instance.change == "lengths" and needs_milp(instance, method):
        if network.link_count <= (most := _MOST_LINKS[instance.goal]):
            return ""
        return (
            f"Choosing routes is proved for about {most} links, and here are {network.link_count:,}. {kept}"
        )
    if instance.size > _MOST_CUSTOMERS.get(method, instance.size):
        return f"With {customers} this method takes minutes. The exact method takes seconds."
    if method == "lemma" and instance.size > _MOST_TREE_NODES:
        return f"With {customers} the paper's program is dense, and may not finish. Try the exact method."
    if is_shortlisted(instance):
        return f"With {customers} only some sites can be searched, so a proof is unlikely. {kept}"
    if instance.count > 2 and instance.size * len(instance.candidates) > _MOST_TRIPS:
        return f"With {customers} the proof may outlast the time limit. {kept}"
    return ""

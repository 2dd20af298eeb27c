"""What the user chose, kept apart from what was fitted to a network.

A page's settings follow from its network and these choices alone, so nothing that was fitted to one
network reaches the next. A choice that belongs to a network, such as a node or a sum of money, stays with it.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from countermove.network import Network
from countermove.solving.problem import Problem, Settings

_MOST_NETWORKS = 12
_IDS_KEPT = 16


@dataclass(frozen=True)
class OnNetwork:
    """The choices that belong to one network, with enough to know it again after an edit."""

    name: str
    fingerprint: str
    some_ids: tuple[str, ...]
    values: Mapping[str, Any] = field(default_factory=dict)

    def has_become(self, network: Network) -> bool:
        """Under the same name, and with most of its nodes."""
        kept = sum(node in network.index for node in self.some_ids)
        return self.name == network.name and 2 * kept > len(self.some_ids)


@dataclass(frozen=True)
class Chosen:
    """Values by the names of their settings."""

    anywhere: Mapping[str, Any] = field(default_factory=dict)
    # The first is the network that the page's settings were last fitted to.
    networks: tuple[OnNetwork, ...] = ()

    def is_at(self, network: Network) -> bool:
        return any(
            (each.name, each.fingerprint) == (network.name, network.fingerprint) for each in self.networks[:1]
        )

    def at(self, network: Network) -> "Chosen":
        """With this network first, as it now is."""
        found = [each for each in self.networks if each.fingerprint == network.fingerprint]
        found += [each for each in self.networks if each.has_become(network)]
        own = found[0] if found else None
        some_ids = network.ids[:: network.node_count // _IDS_KEPT + 1]
        first = OnNetwork(network.name, network.fingerprint, some_ids, own.values if own else {})
        others = (each for each in self.networks if each.values and each is not own)
        return replace(self, networks=(first, *others)[:_MOST_NETWORKS])

    def choosing(self, problem: Problem[Any, Any], network: Network, values: Mapping[str, Any]) -> "Chosen":
        declared, (here, *others) = problem.declared, self.at(network).networks
        own = {name: value for name, value in values.items() if declared[name].belongs_to(network)}
        # That there is a budget holds for the next network too, though its amount is fitted afresh.
        switches = {name for name in problem.fits if declared[name].default is None}
        general = {name: value for name, value in values.items() if name not in own or name in switches}
        return Chosen({**self.anywhere, **general}, (replace(here, values={**here.values, **own}), *others))

    def reopening(self, problem: Problem[Any, Any], network: Network, names: Collection[str]) -> "Chosen":
        """With these left to be fitted to the network, whatever was chosen on it."""
        here, *others = self.at(network).networks
        own = {name: value for name, value in here.values.items() if name not in names}
        dropped = {name for name in names if not problem.declared[name].belongs_to(network)}
        general = {name: value for name, value in self.anywhere.items() if name not in dropped}
        return Chosen(general, (replace(here, values=own), *others))

    def settings_on(self, problem: Problem[Settings, Any], network: Network) -> Settings:
        settings, declared = problem.opening.settings, problem.declared
        held = dict(self.at(network).networks[0].values)
        for name, value in self.anywhere.items():
            if not declared[name].belongs_to(network):
                held[name] = value
            elif name in problem.fits and declared[name].default is None:
                settings = declared[name].put(settings, value)
        for name, value in held.items():
            settings = declared[name].put(settings, value)
        return problem.adapt(network, settings, held.keys())

    def behind(self, problem: Problem[Settings, Any], network: Network, settings: Settings) -> "Chosen":
        """The fewest choices that give these settings, for a link or a file that does not say.

        Only what belongs to other networks is kept.
        """
        others = self.at(network).networks[1:]
        chosen, values = Chosen(networks=others).at(network), dict[str, Any]()
        while True:
            fitted = chosen.settings_on(problem, network)
            differing = {
                name: each.of(settings)
                for name, each in problem.declared.items()
                if name not in values and each.of(settings) != each.of(fitted)
            }
            if not differing:
                return chosen
            values |= differing
            chosen = chosen.choosing(problem, network, differing)

"""What a scenario holds."""

from dataclasses import dataclass, field
from typing import Any

from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.solving.chosen import Chosen
from countermove.solving.options import Option
from countermove.solving.sweeps import Sweep
from countermove.solving.variation import Variation

OWN = "own"


@dataclass(frozen=True)
class Case:
    """What a page held when a link or an example took its place."""

    source: str | None
    settings: Any
    chosen: Chosen
    solved: Solved[Any, Any] | None = None


@dataclass
class Scenario:
    # The network that the visitor loaded, generated or drew.
    network: Network | None = None
    # Samples as a file holds them, which stand even if a later release changes its own.
    samples: dict[str, Network] = field(default_factory=dict)
    # The problem's page that was open last.
    page: str | None = None
    # By page: OWN or a sample's key; the settings; the latest result.
    sources: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    solved: dict[str, Solved[Any, Any]] = field(default_factory=dict)
    # By page: the plans kept for comparison; the latest sweep; the latest draws of varied data.
    options: dict[str, tuple[Option, ...]] = field(default_factory=dict)
    sweeps: dict[str, Sweep] = field(default_factory=dict)
    variations: dict[str, Variation] = field(default_factory=dict)
    # By page: what the user chose of the settings; the cases to go back to, the latest last.
    chosen: dict[str, Chosen] = field(default_factory=dict)
    set_aside: dict[str, tuple[Case, ...]] = field(default_factory=dict)
    # Choices that change what is shown, not what is solved: JSON values and tuples, by "page.name".
    choices: dict[str, Any] = field(default_factory=dict)

    def sample(self, key: str) -> Network:
        return self.samples[key] if key in self.samples else load_sample(key)

    def has_edited(self, key: str) -> bool:
        return key in self.samples and self.samples[key].fingerprint != load_sample(key).fingerprint

    def case_on(self, page: str) -> Case:
        chosen = self.chosen.get(page, Chosen())
        return Case(self.sources.get(page), self.settings[page], chosen, self.solved.get(page))

    def results_on(self, page: str) -> list[Solved[Any, Any]]:
        """The latest, and those of the options."""
        latest = [self.solved[page]] if page in self.solved else []
        return [*latest, *(each.solved for each in self.options.get(page, ()))]

    def studies_on(self, page: str) -> tuple[Sweep | Variation, ...]:
        return tuple(each for each in (self.sweeps.get(page), self.variations.get(page)) if each is not None)

    def take_up(self, page: str, case: Case) -> None:
        self.settings[page], self.chosen[page] = case.settings, case.chosen
        if case.source is not None:
            self.sources[page] = case.source
        if case.solved is None:
            self.solved.pop(page, None)
        else:
            self.solved[page] = case.solved

    def network_for(self, page: str) -> Network:
        """The network that a visited page works on; empty for a problem that needs none."""
        return self.network_from(self.sources.get(page))

    def network_from(self, source: str | None) -> Network:
        if source is None:
            return Network()
        return (self.network or Network()) if source == OWN else self.sample(source)

"""What a scenario holds."""

from dataclasses import dataclass, field
from typing import Any

from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Solved

OWN = "own"


@dataclass
class Scenario:
    # The network that the visitor loaded, generated or drew.
    network: Network | None = None
    # Samples as a file holds them, which stand even if a later release changes its own.
    samples: dict[str, Network] = field(default_factory=dict)
    # The problem's page that was open last.
    page: str | None = None
    # By page: OWN or a sample's key; the settings; the latest result; a result kept for comparison.
    sources: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    solved: dict[str, Solved[Any, Any]] = field(default_factory=dict)
    pinned: dict[str, Solved[Any, Any]] = field(default_factory=dict)
    # Choices that change what is shown, not what is solved: JSON values and tuples, by "page.name".
    choices: dict[str, Any] = field(default_factory=dict)

    def sample(self, key: str) -> Network:
        return self.samples[key] if key in self.samples else load_sample(key)

    def has_edited(self, key: str) -> bool:
        return key in self.samples and self.samples[key].fingerprint != load_sample(key).fingerprint

    def network_for(self, page: str) -> Network:
        """The network that a visited page works on; empty for a problem that needs none."""
        source = self.sources.get(page)
        if source is None:
            return Network()
        return (self.network or Network()) if source == OWN else self.sample(source)

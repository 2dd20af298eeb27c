"""What the user asks for."""

from dataclasses import dataclass

from core.network.siting import siting_of
from core.solving import SolverSettings, setting


@dataclass(frozen=True)
class Settings(SolverSettings):
    facilities: tuple[str, ...] | None = setting(
        None, "Facilities", "Their ids.", blank="Placed for me", instead_of="open_count"
    )
    open_count: int = setting(
        10,
        "Facilities to open",
        "they go where normal service costs least, which is the p-median problem.",
        "p",
        flag="--open",
        slider=lambda network, _: (1, min(len(siting_of(network).sites), 100), 1),
        when=lambda _, settings: settings.facilities is None,
    )
    protect: int = setting(
        3,
        "We protect",
        "these cannot be destroyed.",
        "q",
        least=0,
        required=True,
        slider=lambda _, settings: (0, min(settings.facility_count - 1, 20), 1),
    )
    attack: int = setting(
        3,
        "The attacker destroys",
        "chosen after seeing our plan.",
        "r",
        least=0,
        required=True,
        slider=lambda _, settings: (0, min(settings.facility_count - 1, 12), 1),
    )
    list_ties: bool = setting(False, "List the equally good plans")

    @property
    def facility_count(self) -> int:
        return self.open_count if self.facilities is None else len(self.facilities)

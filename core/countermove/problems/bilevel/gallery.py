"""The example models, which are text files in sample_data/bilevel."""

from functools import cache

from countermove.paths import ROOT

FOLDER = ROOT / "sample_data" / "bilevel"
# In the order shown. The page opens with the first.
KEYS = (
    "city-and-developer",
    "moore-bard",
    "town-and-chain",
    "customs",
    "valley",
    "anandalingam-white",
    "liu-hart",
    "haurie-savard-white",
    "dempe-leader-row",
    "pineda-morales",
    "candler-townsley",
    "bard-efficient-point",
    "moshirvaziri",
    "tuy",
    "no-allowed-reply",
)


@cache
def example_text(key: str) -> str:
    return (FOLDER / f"{key}.txt").read_text("utf-8")

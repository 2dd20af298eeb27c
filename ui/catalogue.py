"""The problem pages, in order. A page's name is its address, its script and its package in `core`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    question: str
    use: str
    # The samples that suit it; the page opens with the first.
    samples: tuple[str, ...] = ()

    @property
    def script(self) -> str:
        return f"pages/{self.name}.py"


_SOCIAL = ("karate", "les-miserables", "florentine", "teaching")
_ALL = (
    Entry(
        "competitive",
        "Competitive influence",
        "Whom do I seed, if a rival then seeds against me?",
        "Launch a product or a campaign that a competitor will answer.",
        _SOCIAL,
    ),
    Entry(
        "influence",
        "Influence maximisation",
        "Which few people spread a message furthest?",
        "Choose ambassadors when word of mouth is chancy.",
        _SOCIAL,
    ),
    Entry(
        "fortification",
        "Fortification",
        "Which facilities do I protect against the worst attack?",
        "Harden depots, hospitals or substations on a limited budget.",
        ("us-cities", "europe-cities", "clustered-points", "road-tree"),
    ),
    Entry(
        "backup",
        "Backup facilities",
        "Where do two facilities that may fail belong?",
        "Site a pair that cover for each other.",
        ("road-tree", "clustered-points", "teaching", "us-cities"),
    ),
    Entry(
        "bilevel",
        "Bilevel programs",
        "What does a leader do when a follower optimises next?",
        "Set quotas for someone with aims of their own.",
    ),
)
ENTRIES = {entry.name: entry for entry in _ALL}

"""Settings worth showing."""

from countermove.problems.competitive.settings import Settings
from countermove.solving import Example

# What links and files mean by whatever they leave out. It never changes.
IMPLIED = Example(Settings(threshold=2.0, time_limit=60.0), "karate")

OPENING = Example(Settings(leader_budget=2.0, follower_budget=1.0, threshold=2.0, time_limit=60.0), "village")

# The plain master's bound falls only when all sets of one size are tried, by what a seed pays.
DECOMPOSITION = Example(
    Settings(
        leader_budget=3.0, follower_budget=1.0, threshold=2.0, profits=(5.0, 3.0, 2.0, 1.0), time_limit=60.0
    ),
    "teaching",
    "Three seeds against one in the teaching network",
)
IMPROVED_DECOMPOSITION = Example(
    Settings(leader_budget=1.0, follower_budget=2.0, threshold=2.0, profits=(1.0, 5.0, 4.0), time_limit=60.0),
    "karate",
    "One seed against two in the karate club",
)

"""Settings worth showing."""

from dataclasses import replace

from countermove.problems.backup.settings import Settings
from countermove.solving import Example

# What links and files mean by whatever they leave out. It never changes.
IMPLIED = Example(Settings(time_limit=60.0), "road-tree")

LEMMA = Example(
    Settings(change="weights", pair=("Pinecrest", "Southwick"), time_limit=60.0),
    "road-tree",
    "The cheapest demands that make Pinecrest and Southwick best",
)
_MOVING = Settings(failure=0.5, change="coordinates", sites=((40.0, 30.0), (110.0, 60.0)), time_limit=60.0)
SWARM = Example(replace(_MOVING, budget=700.0), "clustered-points", "Moving customers with a budget of 700")
ITERATION = Example(_MOVING, "clustered-points", "Moving customers all the way to two facilities")

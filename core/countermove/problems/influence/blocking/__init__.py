"""Stopping a rumour: whom to block, so that its expected reach is least.

"Rumours" in docs/models/influence.md defines the words, and proves each bound under the name it has here.

- `outbreaks` holds what the rumour reaches in each scenario, and finds savings and cuts there.
- `greedy` blocks by those savings, and swaps.
- `master` is the linear program over the cuts, and `branching` the search around it.
- `program` is the whole model for HiGHS.
- `methods` runs those for a question, and `ranking` puts the answer in order.
"""

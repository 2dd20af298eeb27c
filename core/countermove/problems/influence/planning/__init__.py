"""Choosing seeds against several measures at once: a target, a floor for each group, or just the total.

"Goals" in docs/models/influence.md defines the words, and proves each bound under the name it has here.

- `rows` measures a sample by the total reach and by each group's.
- `aims` says what makes a plan allowed, and what makes it better.
- `relaxation` finds multipliers, and seeds in fractions.
- `moves` improves a plan by adding, dropping and swapping seeds.
- `incumbent` keeps the best plan and the bound, and `branching` searches a tally for better.
- `planner` prices all nodes against a few candidates, to find the tally worth searching.
- `program` is the same problem for HiGHS.
"""

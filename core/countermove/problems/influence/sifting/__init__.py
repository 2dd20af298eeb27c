"""Sifting: listing every set of seeds that could reach a threshold, and lowering it until the best is proved.

It closes the gap that multipliers leave when fractions of seeds do far better than whole ones.
"Sifting" in docs/models/influence.md defines the words, and proves each bound under the name it has here.

- `hubs` measures what each node reaches of each scenario's main cascade.
- `parts` splits the nodes into parts that hardly overlap.
- `bundles` lists the subsets of one part whose price is high enough.
- `combining` searches the ways to take at most one bundle from each part.
- `sieve` runs those four for one threshold.
- `rounds` lowers the threshold, and scores the sets that are listed.
"""

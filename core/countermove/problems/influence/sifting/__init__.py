"""Sifting: trying whole sets of seeds, for when fractions of seeds do far better than whole ones.

Multipliers then leave a wide gap. The nodes are split into `parts` that hardly overlap; each part lists its
`bundles` that are worth enough; `combining` tries those together against the `hubs`. The `sieve` holds all
that, and `rounds` runs it at ever lower thresholds, each of which is then a bound.
"""

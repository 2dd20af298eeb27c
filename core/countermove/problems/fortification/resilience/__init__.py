"""Resilience as an investment: what to harden, open or expand, against an attacker, events or chance.

Three kinds of piece combine freely in a `Model`, and one search serves every combination:

- what we can buy: `purchases`;
- what can go wrong: a `Threat` of `attack`, `events` or `chance`;
- how customers are served: a `Serving` of `serving` or `road_serving`.

It all rests on one fact: no purchase makes service dearer, and no loss makes it cheaper.
"""

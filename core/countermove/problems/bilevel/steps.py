"""The steps that the methods record, and the way to read them back.

Each kind says what the method was considering:

- relaxation: the `point` that the leader would pick if it chose y too. It gives the first bound.
- prices: a branch's best `point`, where y is not the follower's best. Each of its `parts` holds one more
  of the follower's limits tight.
- fraction: a branch's best `point`, where a whole variable is fractional. The `parts` lie on either side.
- closed: a branch with nothing better than the best plan, which its `point` may just have become.
- reply: a region's best `point`, and the follower's `reply` to its x. The `parts` are what is left.
- cut: a move that looks good against the replies seen so far, with the `reply` to it as the `point`.
- item: a choice of items to block or leave, in `region`. Once all are decided, as for a cut.
- vertex: the annealing's move to a `point`.
- generation: the genetic method's best `point` and, in a plane, its `population`.
- proved: the end, when no branch is left.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from countermove.problems.bilevel.linear.numbers import Number
from countermove.problems.bilevel.program import Program, Relation, Row, Terms
from countermove.solving import Step

# A position among the rows and then the variables, with a least and a greatest value.
Limit = tuple[int, Number, Number]


def step_of(
    kind: str,
    tried: float | None = None,
    limits: Iterable[Limit] = (),
    links: Iterable[Limit] = (),
    **numbers: Iterable[Number | None],
) -> Step:
    """`links` limit only the leader's part of a row; at position -1, the follower's part of its objective."""
    for role, triples in (("limits", limits), ("links", links)):
        numbers[role] = [value for triple in triples for value in triple]
    listed = {
        role: tuple([None if each is None or abs(each) == math.inf else float(each) for each in values])
        for role, values in numbers.items()
    }
    return Step(kind, numbers={role: values for role, values in listed.items() if values}, tried=tried)


@dataclass(frozen=True)
class StepData:
    """A step in the program's terms. What does not apply is empty.

    `region` holds the rows that narrow this branch, and `bound` the best that the leader could get in it.
    `best` is the point of the best plan so far, which is new if `improved`. `population` holds points.
    """

    kind: str
    region: tuple[Row, ...]
    point: tuple[float, ...]
    reply: tuple[float, ...]
    bound: float | None
    parts: int
    best: tuple[float, ...]
    improved: bool
    population: tuple[tuple[float, ...], ...]


def moment_of(program: Program, step: Step) -> StepData:
    def values(role: str) -> tuple[float, ...]:
        return tuple(each or 0.0 for each in step.numbers.get(role, ()))

    width, members = len(program.variables), values("population")
    return StepData(
        step.kind,
        tuple(
            row for role in ("limits", "links") for row in _rows(program, role, step.numbers.get(role, ()))
        ),
        values("point"),
        values("reply"),
        step.numbers.get("bound", (None,))[0],
        int(sum(values("parts"))),
        values("best"),
        "improved" in step.numbers,
        tuple(members[start : start + width] for start in range(0, len(members), width)),
    )


def _rows(program: Program, role: str, triples: Sequence[float | None]) -> Iterable[Row]:
    for position, low, high in zip(triples[::3], triples[1::3], triples[2::3], strict=True):
        at, name = int(position or 0), ""
        terms: Terms = ((at - len(program.rows), 1.0),)
        if at < 0:
            terms = tuple(term for term in program.follower.objective.terms if term[0] >= program.split)
        elif at < len(program.rows) and role == "links":
            terms = tuple(term for term in program.rows[at].terms if term[0] < program.split)
        elif at < len(program.rows):
            terms, name = program.rows[at].terms, program.rows[at].name
        sides: dict[Relation, float | None] = {"=": low} if low == high else {">=": low, "<=": high}
        yield from (Row(terms, relation, side, name) for relation, side in sides.items() if side is not None)

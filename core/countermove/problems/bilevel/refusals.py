"""Programs that are read but not solved, each refused with the name at fault and the remedy."""

import math

from countermove.errors import InputError
from countermove.problems.bilevel.evaluation import limit_name
from countermove.problems.bilevel.program import Program
from countermove.text import listing, shorten

# Numbers in a smaller ratio than this are not what keeps floats from a proof.
_WIDE = 1e4


def require_solvable(program: Program, method: str) -> None:
    if method != "exact" and (whole := [each.name for each in program.variables if each.integer]):
        raise InputError(
            f'The method "{method}" takes only continuous variables, and {listing(whole, 3)} must be '
            'integer. Use the method "exact", or relax the integers.'
        )
    # A whole reply jumps as x moves, so with a continuous x the leader's best may lie just past a jump.
    for column in program.linking if program.has_whole_follower else ():
        variable = program.variables[column]
        if not variable.integer and variable.lower < variable.upper:
            name = shorten(variable.name)
            raise InputError(
                f'"{name}" is continuous and is in the rows of a follower with integer variables, so the '
                f'best value may never be reached. Add "integer {name}", in smaller units if need be, or '
                "relax the integers."
            )


def no_bound(program: Program, column: int) -> InputError:
    variable = program.variables[column]
    low = variable.lower if variable.lower > -math.inf else min(0, variable.upper) - 100
    high = variable.upper if variable.upper < math.inf else max(0, low) + 100
    name = shorten(variable.name)
    return InputError(
        f'The integer variable "{name}" has no bound, so the search may never end. Bound it, as in '
        f'"{low:g} <= {name} <= {high:g}".'
    )


def too_far_apart(program: Program) -> InputError:
    """Names the row, or the objective, whose numbers differ most in size, if they differ much."""
    parts = {
        limit_name(program, at): [row.rhs, *(value for _, value in row.terms)]
        for at, row in enumerate(program.rows)
    }
    parts |= {
        "the leader's objective": program.gains.tolist(),
        "the follower's objective": program.follower_gains.tolist(),
    }
    sizes = {name: [abs(value) for value in values if value] or [1.0] for name, values in parts.items()}
    worst = max(sizes, key=lambda name: max(sizes[name]) / min(sizes[name]))
    if max(sizes[worst]) < _WIDE * min(sizes[worst]):
        return InputError(
            "No answer could be confirmed in exact arithmetic at this model's size. Give its numbers fewer "
            "digits, or use fewer rows and variables."
        )
    return InputError(
        f"The model's numbers are too far apart for a proof at its size. Those in {worst} run from "
        f"{min(sizes[worst]):g} to {max(sizes[worst]):g}. Change the units to bring them closer."
    )

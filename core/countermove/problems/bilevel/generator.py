"""Random programs in the paper's form, by size."""

import numpy as np

from countermove.errors import require_number
from countermove.problems.bilevel.program import (
    Level,
    Objective,
    Program,
    Row,
    Variable,
    require_size,
    terms_of,
)


def random_program(rows: int, leader_variables: int, follower_variables: int, seed: int = 0) -> Program:
    """Both players maximise, over `<=` rows of the follower with whole coefficients.

    The origin is feasible and the first row is positive throughout, so there is always an optimum.
    """
    require_number("The number of rows", rows, 1)
    require_number("The number of leader variables", leader_variables)
    require_number("The number of follower variables", follower_variables, 1)
    require_number("The seed", seed)
    width = leader_variables + follower_variables
    require_size(width, rows)
    random = np.random.default_rng(seed)
    matrix = random.integers(-15, 46, (rows, width)) * (random.random((rows, width)) < max(0.6, 2 / width))
    matrix[0] = random.integers(1, 21, width)
    limits = random.integers(50, 401, rows)
    limits[0] = random.integers(400, 801)
    gains, wishes = random.integers(-20, 21, (2, width)).tolist()
    wishes[:leader_variables] = [0] * leader_variables
    return Program(
        Level(
            tuple(Variable(f"x{place + 1}") for place in range(leader_variables)),
            Objective("max", terms_of(enumerate(gains))),
        ),
        Level(
            tuple(Variable(f"y{place + 1}") for place in range(follower_variables)),
            Objective("max", terms_of(enumerate(wishes))),
            tuple(
                Row(terms_of(enumerate(row)), "<=", float(limit))
                for row, limit in zip(matrix.tolist(), limits, strict=True)
            ),
        ),
        title=f"Random program {rows}-{leader_variables}-{follower_variables}, seed {seed}",
    )

"""Solves a program with PAO. It runs alone, in PAO's own environment, which needs older libraries than ours.

It reads the JSON of `_bilevel_whole` and prints "ready", then PAO's verdict and the leader's gain.
"""

import json
import logging
import sys

import numpy as np
from pao.mpr import LinearMultilevelProblem, Solver


def main() -> None:
    # Pyomo's warnings would fill the pipe, and hold PAO up.
    logging.disable()
    given = json.load(sys.stdin)
    problem = LinearMultilevelProblem()
    whole = np.array(given["whole"])
    # PAO lists each player's continuous variables before its whole ones.
    owned = np.split(np.arange(len(whole)), [given["split"]])
    columns = [each[np.argsort(whole[each], kind="stable")] for each in owned]
    sizes = [{"nxR": int((~whole[each]).sum()), "nxZ": int(whole[each].sum())} for each in columns]
    leader = problem.add_upper(**sizes[0])
    levels = (leader, leader.add_lower(**sizes[1]))
    for level, own, aim, rows in zip(levels, columns, given["aims"], given["rows"], strict=True):
        level.x.lower_bounds, level.x.upper_bounds = np.array(given["bounds"])[:, own]
        for other, theirs in zip(levels, columns, strict=True):
            level.c[other] = -np.array(aim)[theirs]
            if rows:
                level.A[other] = np.array(rows)[:, theirs].tolist()
        level.b = [row[-1] for row in rows]
    print("ready", flush=True)
    results = Solver("pao.mpr.PCCG").solve(problem, mip_solver=sys.argv[1])
    gains = np.array(given["aims"][0])
    gain = sum(gains[own] @ np.array(level.x.values) for level, own in zip(levels, columns, strict=True))
    print(results.solver.termination_condition.name, gain)


if __name__ == "__main__":
    main()

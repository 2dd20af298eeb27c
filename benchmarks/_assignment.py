"""The baseline for many backup facilities: the assignment MILP, in HiGHS."""

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array, kron

from countermove.problems.backup import Instance
from countermove.solving import Monitor
from countermove.solving.highs import Outcome, solve_arrays
from countermove.solving.scaling import LinearModel


def solve_assignment(instance: Instance, time_limit: float) -> Outcome:
    """Columns: each customer's share of each site as its nearest, then as its backup, then the facilities.

    Only the numbers of facilities are whole, since the shares then follow.
    """
    customers, sites = instance.siting.customers, len(instance.candidates)
    costs = (instance.distances(instance.candidates) * instance.demands)[:, customers].T.ravel()
    everywhere, each = csr_array(np.ones((1, sites))), eye_array(len(costs))
    served = kron(eye_array(len(customers)), everywhere)
    opened = kron(np.ones((len(customers), 1)), eye_array(sites))
    blocks = [[served, None, None], [None, served, None], [None, None, everywhere], [each, each, -opened]]
    sums = np.append(np.ones(2 * len(customers)), instance.count)
    is_count = np.arange(2 * len(costs) + sites) >= 2 * len(costs)
    model = LinearModel(
        np.concatenate([costs, instance.failure * costs, np.zeros(sites)]),
        csr_array(block_array(blocks)),
        np.append(sums, np.full(len(costs), -np.inf)),
        np.append(sums, np.zeros(len(costs))),
        np.zeros(len(is_count)),
        1.0 + is_count,
        is_count,
    )
    return solve_arrays(model, Monitor(time_limit=time_limit), options={"mip_rel_gap": 1e-7})

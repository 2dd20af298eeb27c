"""Scenario work on all cores. Results come back in order, so the number of threads changes nothing."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# A long search is split into so many lanes, whatever the number of threads, so that results do not vary.
LANES = 2


def batches(total: int, size: int) -> list[range]:
    size = max(1, size)
    return [range(first, min(first + size, total)) for first in range(0, total, size)]


def in_parallel(work: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
    """`work(item)` for each item, in order. It works only a few ahead, so the caller can leave early."""
    if len(items) < 2 or THREADS < 2:
        yield from map(work, items)
        return
    ahead: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(THREADS)
    try:
        for item in items:
            ahead.append(pool.submit(work, item))
            if len(ahead) > 3 * THREADS:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def side_by_side(searches: Sequence[Iterator[Outcome]]) -> Iterator[Outcome]:
    """Advance all the searches at once, a step at a time. None may yield None."""
    while searches:
        outcomes = list(in_parallel(lambda search: next(search, None), searches))
        searches = [each for each, outcome in zip(searches, outcomes, strict=True) if outcome is not None]
        yield from (each for each in outcomes if each is not None)

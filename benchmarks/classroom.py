"""A class on one server: thirty who solve at once, and a hundred who submit to a challenge."""

import asyncio
import re
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from statistics import median
from typing import Any

import psutil
from streamlit.proto.WidgetStates_pb2 import WidgetState

from ui.session.workspace import ABANDONED_SECONDS
from ui.widgets.show import plain

from benchmarks._guest import Guest
from benchmarks.harness import Part, megabytes_in_use, table
from countermove.figures.moves import Move, Picks
from countermove.problems.competitive import PROBLEM
from countermove.reading.samples import load_sample
from countermove.scenario.store import Store
from countermove.teaching.classroom.challenge import folder_of
from countermove.teaching.classroom.game import open_game
from countermove.text import duration, number
from tests.browser.driver import Server

TITLE = "A class on one server"
VISITORS, ROUNDS, STUDENTS = 30, 7, 100
LONG_JOB = {"sample": "karate", "method": "decomposition", "time_limit": 3600}
# Time for every worker to load its solvers, as it has by the start of a lecture.
WARMING_SECONDS = 40

Exercise = tuple[dict[str, Any], str]


def _exercise(visitor: int, turn: int) -> Exercise:
    """Settings of this visitor's own, and the value that answers them."""
    parameters: dict[str, Any] = {"weights": "random", "random_seed": 100 * turn + visitor}
    result = PROBLEM.solve(load_sample("karate"), replace(PROBLEM.implied.settings, **parameters))
    assert result.value is not None
    return parameters, plain(number(result.value))


async def _solve(guest: Guest, exercise: Exercise) -> float:
    started = time.perf_counter()
    await guest.run_page(exercise[0])
    await guest.wait_for("Proved optimal")
    if exercise[1] not in guest.words:
        raise RuntimeError(f"Expected {exercise[1]}, but the page says {guest.words!r}")
    return time.perf_counter() - started


async def _lecture(server: Server, exercises: list[list[Exercise]]) -> list[str]:
    """A lone visitor's wait, the median and the longest wait of the class, and the memory."""
    lecturer, *students = [await Guest.arrive(server.url, "competitive") for _ in range(VISITORS + 1)]
    await _solve(lecturer, exercises[0][0])
    await asyncio.sleep(WARMING_SECONDS)
    await lecturer.run_page(LONG_JOB)
    await lecturer.run_page({}, lecturer.press("Run"))
    await lecturer.wait_for("Solving,")
    alone = median([await _solve(students[0], exercise) for exercise in exercises[0][1:8]])
    rounds = [await asyncio.gather(*map(_solve, students, tasks)) for tasks in exercises[1:]]
    medians, memory = list(map(median, rounds)), megabytes_in_use(psutil.Process(server.process.pid))
    for guest in (lecturer, *students):
        await guest.socket.close()
    return [*map(duration, (alone, median(medians), max(map(max, rounds)))), f"{memory:,.0f}"]


def _busy(workers: list[psutil.Process]) -> int:
    before = [worker.cpu_times().user for worker in workers]
    time.sleep(1)
    return sum(worker.cpu_times().user - then > 0.2 for worker, then in zip(workers, before, strict=True))


def thirty_at_once(_: Path) -> Iterator[str]:
    exercises = [[_exercise(visitor, turn) for visitor in range(VISITORS)] for turn in range(ROUNDS + 1)]
    with Server() as server:
        row = asyncio.run(_lecture(server, exercises))
        time.sleep(ABANDONED_SECONDS + 5)
        workers = psutil.Process(server.process.pid).children()
        busy = _busy(workers)
    time.sleep(2)
    left = sum(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers)
    yield (
        f"One visitor runs a long job throughout. {VISITORS} others ask at the same instant for a game of "
        f"their own, {ROUNDS} times over; each value is checked against a direct solve. A wait lasts until "
        f"the whole page has arrived. Memory is that of the server and its {len(workers)} workers. "
        f"{ABANDONED_SECONDS + 5:.0f} s after all have left, {busy} workers are busy; two seconds after the "
        f"server is killed, {left} remain."
    )
    yield table(("A lone visitor's wait", "Median wait", "Longest wait", "Memory, MB"), [row])


async def _prepare(url: str, query: dict[str, str], nickname: str, picks: list[str]) -> Guest:
    student = await Guest.arrive(url, "play")
    await student.run_page(query)
    typed = WidgetState(id=student.widgets["Your nickname"], string_value=nickname)
    await student.run_page(query, typed, student.press("Join"))
    picked = WidgetState(id=student.widgets["picks"])
    picked.string_array_value.data.extend(picks)
    await student.run_page(query, picked)
    return student


async def _submit(student: Guest, query: dict[str, str], score: float) -> float:
    started = time.perf_counter()
    await student.run_page(query, student.press("Submit my move"))
    await student.wait_for(f"Your profit: {plain(number(score))}.", query)
    return time.perf_counter() - started


async def _keep_polling(guest: Guest, query: dict[str, str]) -> None:
    while True:
        await guest.poll(query)


async def _challenge(
    server: Server, rule: Picks, scores: dict[Move, float]
) -> tuple[str, list[float], float]:
    lecturer = await Guest.arrive(server.url, "lessons")
    await lecturer.run_page({})
    await lecturer.wait_for("Predict")
    await lecturer.run_page({}, lecturer.press("Start a class challenge"))
    query = {"code": re.findall(r'class="code">(\w+)', lecturer.words)[0]}
    students = [
        await _prepare(server.url, query, f"Player {place}", [rule.names[pick] for pick in move])
        for place, move in enumerate(scores)
    ]
    await asyncio.sleep(WARMING_SECONDS)
    polls = [asyncio.create_task(_keep_polling(lecturer, query))]

    async def submit_and_stay(student: Guest, score: float) -> float:
        wait = await _submit(student, query, score)
        polls.append(asyncio.create_task(_keep_polling(student, query)))
        return wait

    waits = await asyncio.gather(*map(submit_and_stay, students, scores.values()))
    return query["code"], waits, megabytes_in_use(psutil.Process(server.process.pid))


def hundred_students(_: Path) -> Iterator[str]:
    game = open_game("competitive", "", "competitive", b"")
    rule, scores = game.side.rule, {}
    assert isinstance(rule, Picks)
    for move in list(combinations(rule.names, int(rule.budget)))[:STUDENTS]:
        outcome = game.side.play(game.solved, move)
        assert outcome is not None and outcome.score is not None
        scores[move] = outcome.score.yours
    with Server() as server:
        code, waits, memory = asyncio.run(_challenge(server, rule, scores))
        server.process.kill()
        stored = Store(Path(server.data.name) / "store.sqlite").find(folder_of(code), "player/*")
    kept = sum(b'"verdict"' in record for record in stored.values())
    yield (
        f"{STUDENTS} students in the first lesson's challenge press Submit at the same instant, each with a "
        "different move, while the projector and their own screens ask for news. A wait lasts until the "
        "student's page shows the score, which is checked against a direct solve. The server is then killed."
    )
    columns = ("Median wait", "Longest wait", "Scored entries in the store", "Memory, MB")
    yield table(columns, [[duration(median(waits)), duration(max(waits)), kept, f"{memory:,.0f}"]])


PARTS: dict[str, Part] = {
    "thirty": ("Thirty at once", thirty_at_once),
    "hundred": ("A hundred students in a challenge", hundred_students),
}

"""A class on one server: visitors on loopback who speak Streamlit's own protocol, as a browser does."""

import asyncio
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from benchmarks.harness import table
from core.competitive import PROBLEM
from core.network.samples import load_sample
from core.solving import Solved
from core.text import duration
from figures.competitive import VIEW
from tests.browser.driver import Server
from ui.show import plain
from ui.workspace import ABANDONED_SECONDS

TITLE = "A class on one server"
VISITORS, ROUNDS = 30, 17
PATIENCE_SECONDS = 120
LONG_JOB = {"method": "decomposition", "time_limit": 3600}


class Guest:
    def __init__(self, socket: Any) -> None:
        self._socket = socket
        self._words = self._page_hash = ""
        self._buttons: dict[str, str] = {}
        self._polled: str | None = None

    async def run_page(
        self, parameters: dict[str, Any] | None = None, press: str = "", fragment: str = ""
    ) -> None:
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string = "competitive", urlencode(parameters or {})
        state.page_script_hash = self._page_hash
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        if press:
            state.widget_states.widgets.add(id=self._buttons[press], trigger_value=True)
        await self._socket.send(request.SerializeToString())
        self._words, self._polled = "", None
        while True:
            message = ForwardMsg.FromString(await self._socket.recv())
            element = message.delta.new_element
            self._words += element.heading.body + element.markdown.body + element.alert.body
            self._buttons[element.button.label] = element.button.id
            self._page_hash = message.navigation.page_script_hash or self._page_hash
            if element.button.label == "Stop":
                self._polled = message.delta.fragment_id
            if (
                message.HasField("script_finished")
                and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
            ):
                return

    async def wait_for(self, words: str) -> None:
        async with asyncio.timeout(PATIENCE_SECONDS):
            while words not in self._words or "for earlier settings" in self._words:
                if self._polled is None:
                    raise RuntimeError(f"Expected {words!r}, but the page says {self._words!r}")
                await asyncio.sleep(0.4)
                await self.run_page(fragment=self._polled)

    async def solve(self, parameters: dict[str, Any], sentence: str) -> float:
        started = time.perf_counter()
        await self.run_page(parameters)
        await self.wait_for(sentence)
        return time.perf_counter() - started

    async def start_long_job(self) -> None:
        await self.run_page(LONG_JOB)
        await self.run_page(press="Run")


def _exercise(visitor: int, turn: int) -> tuple[dict[str, Any], str]:
    """Settings of this visitor's own, and the sentence that answers them."""
    parameters: dict[str, Any] = {"weights": "random", "random_seed": 100 * turn + visitor}
    network, settings = load_sample("karate"), replace(PROBLEM.implied.settings, **parameters)
    story = VIEW.story(Solved(network, settings, PROBLEM.run(network, settings)))
    return parameters, plain(story.sentence)


def _megabytes(server: psutil.Process) -> str:
    return f"{sum(each.memory_info().rss for each in (server, *server.children())) / 2**20:,.0f}"


async def _busy_workers(server: psutil.Process) -> int:
    workers = server.children()
    before = [worker.cpu_times().user for worker in workers]
    await asyncio.sleep(1)
    return sum(worker.cpu_times().user - then > 0.2 for worker, then in zip(workers, before, strict=True))


async def _lecture(url: str, server: psutil.Process) -> list[str]:
    exercises = [[_exercise(visitor, turn) for visitor in range(VISITORS)] for turn in range(ROUNDS + 1)]
    address = url.replace("http", "ws") + "/_stcore/stream"
    sockets = [
        await connect(address, max_size=None, ping_interval=None, proxy=None) for _ in range(VISITORS + 1)
    ]
    lecturer, *students = map(Guest, sockets)
    await lecturer.solve(*exercises[0][0])
    await lecturer.start_long_job()
    await lecturer.wait_for("Solving,")
    alone = median([await students[0].solve(*exercise) for exercise in exercises[0][:5]])

    rows = []
    for turn, tasks in enumerate(exercises[1:], start=1):
        waits = await asyncio.gather(*(each.solve(*task) for each, task in zip(students, tasks, strict=True)))
        if turn % 4 == 1:
            rows.append([turn * VISITORS, duration(median(waits)), duration(max(waits)), _megabytes(server)])

    workers = len(server.children())
    for student in students[: workers - 1]:
        await student.start_long_job()
    await students[workers - 2].wait_for("Waiting for a free solver")
    behind = await students[-1].solve(*exercises[0][-1])
    for socket in sockets:
        await socket.close()
    await asyncio.sleep(ABANDONED_SECONDS + 10)
    return [
        f"One visitor runs a long job throughout. {VISITORS} others ask at the same instant for a game of "
        f"their own, {ROUNDS} times over; each answer is checked against a direct solve. A wait lasts until "
        f"the whole page has arrived. Memory is that of the server and its {workers} workers.",
        table(("Solves so far", "Median wait", "Longest wait", "Memory, MB"), rows),
        f"A lone visitor waits {duration(alone)}. With {workers} long jobs asked for, the last says that it "
        f"waits, and a quick solve takes {duration(behind)}. {ABANDONED_SECONDS + 10:.0f} s after all have "
        f"left, {await _busy_workers(server)} workers are busy.",
    ]


def run(_: Path) -> Iterator[str]:
    with Server() as server:
        process = psutil.Process(server.process.pid)
        yield from asyncio.run(_lecture(server.url, process))
        workers = process.children()
    time.sleep(2)
    left = sum(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers)
    yield f"Two seconds after the server is killed, {left} workers remain."

import threading

from ui.session import render_queue

from countermove.figures.competitive import VIEW
from countermove.figures.drawn import solve_and_draw
from countermove.problems.competitive import PROBLEM
from countermove.reading.samples import load_sample
from countermove.solving import Result, Solved


def test_pages_are_drawn_in_order_of_arrival_and_one_that_stepped_aside_comes_back_first(monkeypatch):
    monkeypatch.setattr(render_queue, "TURN_SECONDS", 3600)
    queue, drawn, inside, carry_on = render_queue.RenderQueue(), [], threading.Event(), threading.Event()

    def visit(name):
        with queue.turn():
            inside.set()
            carry_on.wait()
            drawn.append(name)

    def await_queue(length):
        while len(queue._waiting) < length:
            carry_on.wait(0.01)

    def let_go():
        await_queue(3)
        carry_on.set()

    threads = [threading.Thread(target=visit, args=(name,)) for name in "bcd"]
    with queue.turn():
        for place, thread in enumerate(threads, start=1):
            thread.start()
            await_queue(place)
        with queue.aside():
            inside.wait()
            threading.Thread(target=let_go).start()
        drawn.append("a")
    for thread in threads:
        thread.join()
    assert drawn == ["b", "a", "c", "d"]


def test_a_slow_page_does_not_hold_up_the_next():
    queue, drawn = render_queue.RenderQueue(), []

    def visit():
        with queue.turn():
            drawn.append("next")

    with queue.turn():
        thread = threading.Thread(target=visit)
        thread.start()
        thread.join(60)
        drawn.append("slow")
    assert drawn == ["next", "slow"]


def test_a_worker_draws_what_the_page_would(pool):
    network, settings = load_sample("karate"), PROBLEM.implied.settings
    job = pool.submit(solve_and_draw, "competitive", network, settings)
    job.wait()
    solved = Solved(network, settings, job.outcome.result)
    assert job.outcome.story == VIEW.story(solved)
    assert job.outcome.replay.to_json() == VIEW.replay(solved).to_json()


def test_a_stopped_solve_is_not_held_up_by_drawing():
    stop = threading.Event()
    stop.set()
    arguments = ("competitive", load_sample("karate"), PROBLEM.implied.settings)
    assert isinstance(solve_and_draw(*arguments, on_progress=lambda _: None, stop=stop), Result)

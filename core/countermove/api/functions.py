"""The public functions: one for each command, whose keywords are its flags. None leaves a flag out.

The signatures are written out for editors and type checkers. A test keeps them equal to the flags.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Unpack

from countermove.api.answer import Answer
from countermove.api.follow_ups import Answered, answer, asked_in
from countermove.api.inputs import Data, HowToRead, model_from, network_from
from countermove.api.inspection import facts_of
from countermove.api.progress import line_for_this_console, progress_line, wait_in_console
from countermove.api.rerun import rerun
from countermove.api.wording import keyword_spelling, worded_for_python
from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.network import Network
from countermove.reading.samples import SAMPLES, load_sample
from countermove.solving import Problem, Solved, SolverSettings
from countermove.solving.foreground import solve_and_wait
from countermove.solving.keywords import settings_from_keywords

Ids = Iterable[str | int]
FilePath = str | os.PathLike[str]
# Such as {"attack": [1, 2, 3]} or {"protect_budget": "0..5e6"}, and {"demand": 0.3}.
Swept = Mapping[str, Iterable[float] | str]
Varied = Mapping[str, float | str]


def read(data: Data | None = None, /, *, sample: str | None = None, **how: Unpack[HowToRead]) -> Network:
    """A network from a path, a pandas DataFrame or a NetworkX graph, or a `sample` of the dashboard's.

    `nodes` adds a table of node values and `sites` one of facilities. `column` names the column for a role,
    as in {"demand": "Population"}. `table` says what a sheet or a file holds, as in {"Depots": "sites"}.
    The other keywords are `sheet`, `first_row`, `decimal_mark`, `skip_bad_rows`, `directed`, `undirected`,
    `reverse`, `merge`, `distances` and `one_way`.

    >>> import pandas as pd
    >>> read(pd.DataFrame({"from": [1, 2, 2], "to": [2, 3, 2]}))
    <Network "The table": 3 nodes, 2 links>
    """
    with worded_for_python():
        if (data is None) == (sample is None) or (sample is not None and sample not in SAMPLES):
            raise InputError(f"Give either data or a sample. The samples are: {', '.join(SAMPLES)}.")
        return network_from(data if sample is None else load_sample(sample), **how)


def inspect(data: Data | Network, /, **how: Unpack[HowToRead]) -> dict[str, Any]:
    """What a network holds: `nodes`, `edges`, `arcs`, `directed` and the `notes` on how it was read.

    >>> inspect(read(sample="karate"))["edges"]
    78
    """
    with worded_for_python():
        return facts_of(network_from(data, **how), keyword_spelling)


def competitive(
    data: Data | Network,
    /,
    *,
    leader_budget: float | None = None,
    follower_budget: float | None = None,
    threshold: float | None = None,
    weights: Literal["given", "constant", "random"] | None = None,
    constant_weight: float | None = None,
    profits: Iterable[float] | None = None,
    seed_cost: float | None = None,
    negative_threshold: float | None = None,
    spend_all: bool | None = None,
    must: Ids | None = None,
    never: Ids | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    random_seed: int | None = None,
    why_not: str | int | None = None,
    sweep: Swept | None = None,
    vary: Varied | None = None,
    draws: int | None = None,
    **how: Unpack[HowToRead],
) -> Answer:
    """Whom do I seed, if a rival then seeds against me? It needs `leader_budget` and `follower_budget`.

    >>> competitive(read(sample="teaching"), leader_budget=2, follower_budget=2).value
    22.0
    """
    return _answer("competitive", **locals())


def influence(
    data: Data | Network,
    /,
    *,
    seeds: int | None = None,
    budget: float | None = None,
    target: float | str | None = None,
    rumour: Ids | None = None,
    rumour_column: str | None = None,
    block: int | None = None,
    cost: Literal["column", "followers", "equal"] | None = None,
    cost_per_follower: float | None = None,
    model: Literal["ic", "lt"] | None = None,
    probability: float | Literal["column", "weight", "in-degree"] | None = None,
    rescale: bool | None = None,
    objective: Literal["reach", "value"] | None = None,
    value_from: Literal["column", "followers"] | None = None,
    deadline: int | None = None,
    group: str | None = None,
    floor: float | str | None = None,
    must: Ids | None = None,
    never: Ids | None = None,
    scenarios: int | Literal["auto"] | None = None,
    holdout: int | None = None,
    replications: int | None = None,
    advice: bool | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    random_seed: int | None = None,
    why_not: str | int | None = None,
    sweep: Swept | None = None,
    vary: Varied | None = None,
    draws: int | None = None,
    **how: Unpack[HowToRead],
) -> Answer:
    """Which few people spread a message furthest? It needs `model`, and `seeds` or `budget`.

    With `target`, such as 200 or "40%", it finds the cheapest seeds; with `rumour`, whom to `block`.

    >>> influence(read(sample="karate"), model="ic", seeds=2).decision["seeds"]
    ['1', '34']
    """
    return _answer("influence", **locals())


def fortify(
    data: Data | Network,
    /,
    *,
    demand_unit: str | None = None,
    distance_unit: str | None = None,
    price: float | None = None,
    currency: str | None = None,
    per: Literal["once", "day", "week", "month", "year"] | None = None,
    facilities: Ids | None = None,
    open: int | None = None,
    keep: Ids | None = None,
    protect: int | None = None,
    protect_budget: float | None = None,
    invest: float | None = None,
    targets: Literal["sites", "roads", "both"] | None = None,
    must: Ids | None = None,
    never: Ids | None = None,
    attack: int | None = None,
    attack_budget: float | None = None,
    events: Data | None = None,
    threat: Literal["attack", "chance", "events"] | None = None,
    failure: float | None = None,
    outage_days: float | None = None,
    within: float | None = None,
    objective: Literal["travel", "beyond"] | None = None,
    penalty: float | None = None,
    ignore_capacities: bool | None = None,
    compare_threats: bool | None = None,
    list_ties: bool | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    random_seed: int | None = None,
    why_not: str | int | None = None,
    sweep: Swept | None = None,
    vary: Varied | None = None,
    draws: int | None = None,
    **how: Unpack[HowToRead],
) -> Answer:
    """Which facilities do I protect against the worst attack, or against chance?

    It needs `protect`, `protect_budget` or `invest`, and `attack`, `attack_budget`, threat="chance" or
    `events`: a path, a DataFrame or a list of dicts. The facilities are those of a table of sites, unless
    `facilities` names some or `open` says how many to place.

    >>> fortify(read(sample="road-tree"), open=4, protect=1, attack=1).value
    2631.0
    """
    return _answer("fortification", **locals())


def backup(
    data: Data | Network,
    /,
    *,
    demand_unit: str | None = None,
    distance_unit: str | None = None,
    price: float | None = None,
    currency: str | None = None,
    per: Literal["once", "day", "week", "month", "year"] | None = None,
    failure: float | None = None,
    open: int | None = None,
    keep: Ids | None = None,
    change: Literal["none", "weights", "lengths", "coordinates"] | None = None,
    pair: Ids | None = None,
    site: Iterable[Iterable[float]] | None = None,
    budget: float | None = None,
    max_decrease: float | None = None,
    max_increase: float | None = None,
    penalty: float | None = None,
    norm: float | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    random_seed: int | None = None,
    why_not: str | int | None = None,
    sweep: Swept | None = None,
    vary: Varied | None = None,
    draws: int | None = None,
    **how: Unpack[HowToRead],
) -> Answer:
    """Where do facilities that may fail belong, and what would make my pair the best? It needs `failure`.

    >>> round(backup(read(sample="road-tree"), failure=0.1).value, 1)
    2867.7
    """
    return _answer("backup", **locals())


def bilevel(
    model: FilePath,
    /,
    *,
    relax_integers: bool = False,
    start_temperature: float | None = None,
    cooling: float | None = None,
    steps_per_temperature: int | None = None,
    acceptance: float | None = None,
    decay: float | None = None,
    final_temperature: float | None = None,
    patience: int | None = None,
    method: str | None = None,
    time_limit: float | None = None,
    random_seed: int | None = None,
    why_not: str | int | None = None,
    sweep: Swept | None = None,
    vary: Varied | None = None,
    draws: int | None = None,
) -> Answer:
    """What does a leader do when a follower optimises next? `model` is a path, or text of several lines.

    >>> bilevel("leader x\\n max x - y\\n x <= 4\\nfollower y\\n max y\\n y <= 1").value
    3.0
    """
    keywords = {name: value for name, value in locals().items() if name not in ("model", "relax_integers")}
    with worded_for_python():
        problem, text = view_of("bilevel").problem, model_from(model, relax_integers)
        settings = replace(settings_from_keywords(problem, Network(), keywords), text=text)
        return _with_follow_ups(problem.name, Network(), settings, keywords)


def run(
    scenario: FilePath,
    /,
    *,
    page: str | None = None,
    report: FilePath | None = None,
    slides: FilePath | None = None,
    template: FilePath | None = None,
    playable: FilePath | None = None,
) -> Answer:
    """Solve a saved scenario again. Gives the answer of `page`, or of the page that was open.

    `to_json()["pages"]` says of each page whether it came out as it was saved.
    """
    with worded_for_python():
        report_at, slides_at, template_at, playable_at = (
            Path(each) if each else None for each in (report, slides, template, playable)
        )
        again = rerun(Path(scenario), page, report_at, slides_at, template_at, playable_at, _solve)
    first = again.first_page
    kept = Answered(again.scenario.studies_on(first), again.fields)
    return Answer(first, again.solved[first], kept, again.scenario.options.get(first, ()))


def _answer(page: str, /, data: Data | Network, how: HowToRead, **keywords: Any) -> Answer:
    with worded_for_python():
        problem, network = view_of(page).problem, network_from(data, page, **how)
        return _with_follow_ups(page, network, settings_from_keywords(problem, network, keywords), keywords)


def _with_follow_ups(
    page: str, network: Network, settings: SolverSettings, keywords: Mapping[str, Any]
) -> Answer:
    view = view_of(page)
    asked = asked_in(view, network, settings, keywords)
    solved = _solve(view.problem, network, settings)
    return Answer(page, solved, answer(view, solved, asked, wait_in_console))


def _solve(problem: Problem[Any, Any], network: Network, settings: SolverSettings) -> Solved[Any, Any]:
    line = line_for_this_console()
    try:
        return solve_and_wait(problem, network, settings, lambda report: line.show(progress_line(report)))[0]
    finally:
        line.clear()

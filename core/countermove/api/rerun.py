"""A saved scenario solved again, and whether its results come out the same."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from countermove.api.exports import refuse_overwriting, template_at, write_files, write_playable
from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.saved import open_and_draw
from countermove.notes import ASK, remedy
from countermove.reading import Upload
from countermove.scenario import Scenario
from countermove.scenario.schema import MOST_BYTES
from countermove.solving import Interrupted, Result, Solved
from countermove.solving.foreground import Solve
from countermove.solving.plans import is_given
from countermove.text import shorten
from countermove.tolerance import same


@dataclass(frozen=True)
class Rerun:
    scenario: Scenario
    # By page, starting with the one that was open.
    solved: dict[str, Solved[Any, Any]]
    # What the file to play with holds, if one was written.
    playable_holds: tuple[str, ...] = ()

    @property
    def first_page(self) -> str:
        return next(iter(self.solved))

    @property
    def fields(self) -> dict[str, Any]:
        """What the JSON holds besides the first page's result."""
        saved = self.scenario.solved
        pages = {page: _comparison(again.result, saved.get(page)) for page, again in self.solved.items()}
        return {"page": self.first_page, "pages": pages}


def rerun(
    path: Path,
    page: str | None,
    report: Path | None,
    slides: Path | None,
    template: Path | None,
    playable: Path | None,
    solve: Solve,
) -> Rerun:
    file = Upload.of(path, MOST_BYTES)
    scenario = open_and_draw(file.name, file.content)
    pages = [page] if page else _pages_of(scenario)
    if not pages or not scenario.settings.keys() >= set(pages):
        missing = f"nothing of the page {shorten(page)}" if page else "no problem"
        raise InputError(f"{file.name} holds {missing}. Open the problem's page before saving.")
    if template and not slides:
        raise InputError("A template is for slides. Say ", remedy("where to write them", slides=ASK), ".")
    design = template_at(template) if template else None
    refuse_overwriting(
        {"the scenario": path, "the template": template, "the slides": slides, "the report": report}
        | {"the file to play with": playable}
    )
    solved = {name: _solved_again(scenario, name, solve) for name in pages}
    first = pages[0]
    contents = first, solved[first], scenario.options.get(first, ()), scenario.studies_on(first)
    write_files(*contents, report, slides, design)
    return Rerun(scenario, solved, tuple(write_playable(*contents, playable)) if playable else ())


def _pages_of(scenario: Scenario) -> list[str]:
    """The page that was open, then the others that have a result."""
    names = (scenario.page, *scenario.solved) if scenario.page in scenario.settings else scenario.solved
    return [name for name in dict.fromkeys(names) if name is not None]


def _solved_again(scenario: Scenario, name: str, solve: Solve) -> Solved[Any, Any]:
    """A plan that the user chose is scored again."""
    view, saved = view_of(name), scenario.solved.get(name)
    if saved is None:
        return solve(view.problem, scenario.network_for(name), scenario.settings[name])
    if is_given(saved.result):
        with suppress(Interrupted):
            return view.plans.score(saved.network, saved.settings, saved.result.decision, saved.result, None)
    return solve(view.problem, saved.network, saved.settings)


def _comparison(result: Result[Any], saved: Solved[Any, Any] | None) -> dict[str, Any]:
    before = None if saved is None else saved.result.value
    if result.value is None or before is None:
        is_same = None if saved is None else (result.status, result.value) == (saved.result.status, before)
    else:
        is_same = same(result.value, before, scale=1)
    return {"status": result.status, "value": result.value, "saved_value": before, "reproduced": is_same}

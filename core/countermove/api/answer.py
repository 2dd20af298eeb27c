"""What the functions return: a solved problem, with its tables, its picture and its slides."""

import os
from collections.abc import Sequence
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from countermove.api.exports import refuse_overwriting, template_at, write_files, write_playable
from countermove.api.follow_ups import Answered
from countermove.api.wording import keyword_spelling, worded_for_python
from countermove.figures.catalogue import view_of
from countermove.figures.notebook import notebook_html
from countermove.figures.summary import summary_lines
from countermove.solving import Solved, Status
from countermove.solving.options import Option
from countermove.solving.problem import json_of

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


class Answer:
    """In a notebook it shows its sentence and its picture, step by step."""

    def __init__(
        self,
        page: str,
        solved: Solved[Any, Any],
        answered: Answered | None = None,
        options: Sequence[Option] = (),
    ) -> None:
        self._page, self._view, self._solved = page, view_of(page), solved
        self._answered, self._options = answered or Answered(), options

    @property
    def status(self) -> Status:
        """One of optimal, stopped, heuristic, infeasible and unbounded."""
        return self._solved.result.status

    @property
    def value(self) -> float | None:
        """The decision's value, or None if there is no decision."""
        return self._solved.result.value

    @property
    def lower_bound(self) -> float | None:
        """A proved bound on the optimum, or None."""
        return self._solved.result.lower_bound

    @property
    def upper_bound(self) -> float | None:
        """A proved bound on the optimum, or None."""
        return self._solved.result.upper_bound

    @property
    def decision(self) -> dict[str, Any] | None:
        """As the command's JSON has it. Ids are text."""
        return self.to_json()["decision"]

    @property
    def notes(self) -> list[str]:
        """What was guessed or dropped in reading, and what limits the result."""
        return self.to_json()["notes"]

    @property
    def sentence(self) -> str:
        return self._view.story(self._solved).sentence

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The dashboard's tables, by name."""
        import pandas as pd

        tables = [*self._view.tables(self._solved), *(each.table for each in self._answered.findings)]
        return {table.title: pd.DataFrame(table.rows, columns=list(table.columns)) for table in tables}

    def figure(self) -> "go.Figure":
        """The picture that the dashboard opens on, as a plotly figure. Empty if there is none."""
        import plotly.graph_objects as go

        replay = self._view.replay(self._solved)
        return go.Figure(replay and replay.still().ground, layout_template="plotly_white")

    def slides(self, path: str | os.PathLike[str], template: str | os.PathLike[str] | None = None) -> None:
        """Write a PowerPoint deck, in the design of a `template` if given. It may solve for some seconds."""
        refuse_overwriting({"the template": Path(template) if template else None, "the slides": Path(path)})
        design = template_at(Path(template)) if template else None
        studies = self._answered.studies
        write_files(self._page, self._solved, self._options, studies, slides=Path(path), template=design)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page that opens offline."""
        write_files(self._page, self._solved, self._options, self._answered.studies, report=Path(path))

    def playable(self, path: str | os.PathLike[str]) -> list[str]:
        """Write one offline HTML page with sliders: those of the `sweep`, or else the usual ones.

        Every position is solved. Gives which of your data the file holds.
        """
        with worded_for_python():
            return write_playable(self._page, self._solved, self._options, self._answered.studies, Path(path))

    def to_json(self) -> dict[str, Any]:
        """All the fields that the command prints as JSON."""
        return json_of(self._view.problem, self._solved, keyword_spelling) | dict(self._answered.fields)

    def __repr__(self) -> str:
        return "\n".join((*summary_lines(self._view, self._solved, keyword_spelling), *self._answered.lines))

    def _repr_html_(self) -> str:
        more = escape("\n".join(self._answered.lines).strip())
        return notebook_html(self._view, self._solved, keyword_spelling) + (more and f"<pre>{more}</pre>")

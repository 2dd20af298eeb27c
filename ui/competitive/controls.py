"""The sidebar."""

from ui.session.workspace import workspace
from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror

from countermove.problems.competitive import Plan, Settings

_LONGEST = "competitive.all_profits"


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    page.controls()
    profits, choices = page.form.settings.profits, workspace().choices
    # The periods that the slider took away come back with their profits, unless the list was retyped.
    longest = choices.get(_LONGEST)
    is_sound = isinstance(longest, tuple) and all(isinstance(each, int | float) for each in longest)
    whole = longest if longest and is_sound and longest[: len(profits)] == profits else profits

    def resize(horizon: int) -> None:
        choices[_LONGEST] = whole
        page.form.update(profits=(whole + whole[-1:] * horizon)[: horizon + 1])

    page.fold().slider(
        "Periods",
        0,
        max(12, len(whole) - 1),
        help="T: added periods pay what the last one does. The profits are under Expert settings.",
        **mirror("competitive.horizon", len(profits) - 1, resize),
    )

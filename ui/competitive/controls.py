"""The sidebar."""

from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror

from countermove.problems.competitive import Plan, Settings


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    page.controls()
    profits = page.form.settings.profits

    def resize(horizon: int) -> None:
        page.form.update(profits=(profits + profits[-1:] * horizon)[: horizon + 1])

    page.fold().slider(
        "Periods",
        0,
        max(12, len(profits) - 1),
        help="T: added periods pay what the last one does. The profits are under Expert settings.",
        **mirror("competitive.horizon", len(profits) - 1, resize),
    )

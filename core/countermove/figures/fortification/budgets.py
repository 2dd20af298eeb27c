"""What the next unit of budget buys: one curve of cost against budget, and the plan at each point."""

from countermove.figures.briefing import Curve
from countermove.figures.fortification.costs import CostScale, exceeds
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.words import named
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import CLEAR, HIGHLIGHT, NEUTRAL, OURS, chart_layout, escape
from countermove.problems.fortification import PROBLEM, System
from countermove.problems.fortification.what_if import Budget, Sweep
from countermove.tables import Cell, Table
from countermove.text import count, listing, number


def curve_of(system: System, sweep: Sweep) -> Curve:
    scale, now = CostScale(system), system.protection_budget.amount
    points = {each.budget: _height(scale, each.cost) for each in sweep.budgets}
    rise = f"{'Worst-case' if system.failures is None else 'Expected'} rise in travel, %"
    return Curve(
        _headline(system, sweep),
        "Facilities protected" if system.protection_budget.is_count else "Protection budget",
        rise if _shows_rises(scale) else scale.wording.title(PROBLEM.measure(system.settings)),
        {"The best plan": list(points.items())},
        (now, points[now]) if now in points else None,
        "" if sweep.complete else "This was stopped early: only the budgets that were proved are shown.",
    )


def _shows_rises(scale: CostScale) -> bool:
    """The curve is in the terms of its headline: money if there is a price."""
    return scale.normal > 0 and not scale.wording.is_money


def _height(scale: CostScale, cost: float) -> float:
    return 100 * (cost / scale.normal - 1) if _shows_rises(scale) else cost * scale.wording.factor


def _headline(system: System, sweep: Sweep) -> str:
    scale, protection_budget = CostScale(system), system.protection_budget
    later = [each for each in sweep.budgets if each.budget >= protection_budget.amount]
    if len(later) < 2 or later[0].budget != protection_budget.amount:
        return "What each budget buys."
    now = later[0]
    then = next((each for each in later if exceeds(now.cost, each.cost)), None)
    needed = (
        later[-1].budget if then is None else protection_budget.spent(system.sites_of(then.defence.protected))
    )
    more = needed - now.budget
    step = f"{number(more)} more in the budget"
    if protection_budget.is_count:
        step = "One more protection" if more == 1 else count(int(more), "more protection")
    if then is None:
        return f"{step} would buy nothing."
    is_worst = system.failures is None
    if scale.wording.is_money:
        saving = scale.total(now.cost - then.cost)
        return f"{step} would save {saving} {'in the worst case' if is_worst else 'on average'}."
    rises = f"from {scale.rise(now.cost)} to {scale.rise(then.cost)}"
    return f"{step} would cut the {'worst-case' if is_worst else 'expected'} rise {rises}."


def curve_with_plans(system: System, sweep: Sweep) -> Replay:
    """The map shows the plan of the point that is clicked."""
    curve, drawing, scale = curve_of(system, sweep), ServiceMap(system), CostScale(system)
    now = system.protection_budget.amount
    (points,) = curve.lines.values()
    x, y = map(list, zip(*points, strict=True))
    line: Trace = {"x": x, "y": y, "name": "Best plan: click one", "mode": "lines+markers"}
    line |= {"line": {"color": OURS}, "marker": {"size": 9}, "customdata": list(range(len(x)))}
    line |= {
        "hovertext": [escape(_plan_in_words(system, scale, each)) for each in sweep.budgets],
        "hoverinfo": "text",
    }
    normal: Trace = {
        "x": [x[0], x[-1]],
        "y": [_height(scale, scale.normal)] * 2,
        "name": "Normal service",
    }
    normal |= {"mode": "lines", "line": {"color": NEUTRAL, "dash": "dash"}, "hoverinfo": "skip"}
    ring = {"size": 20, "color": CLEAR, "line": {"color": HIGHLIGHT, "width": 3}}
    cursor = {
        "mode": "markers",
        "marker": ring,
        "hoverinfo": "skip",
        "showlegend": False,
        "cliponaxis": False,
    }
    frames = [
        Frame(
            drawing.changes(each.defence),
            _plan_in_words(system, scale, each),
            number(each.budget),
            f"{curve.x_title}: {number(each.budget)}{' (now)' * (each.budget == now)}.",
            [cursor | {"x": [across], "y": [up]}],
        )
        for each, (across, up) in zip(sweep.budgets, points, strict=True)
    ]
    layout = chart_layout(curve.x_title, escape(curve.y_title))
    layout["xaxis"] |= {"tickvals": x} if system.protection_budget.is_count else {}
    start = x.index(curve.now[0]) if curve.now else 0
    chart = {"data": [normal, line], "layout": layout}
    return Replay(drawing.ground(with_customers=True), frames, start, chart, 0.42, 1500)


def _plan_in_words(system: System, scale: CostScale, each: Budget) -> str:
    protected = listing(system.network.labels_of(each.defence.protected), most=8, empty="nothing")
    attack = f", lose {named(system.network, each.defence.attacked)}" if each.defence.attacked else ""
    return f"Protect {protected}{attack}: {scale.total(each.cost)}, up {scale.rise(each.cost)}."


def budgets_table(system: System, sweep: Sweep) -> Table:
    scale, curve = CostScale(system), curve_of(system, sweep)
    rows: list[list[Cell]] = [
        [
            each.budget,
            scale.shown(each.cost),
            ", ".join(system.network.labels_of(each.defence.protected)),
        ]
        for each in sweep.budgets
    ]
    cost = scale.wording.title(PROBLEM.measure(system.settings).lower())
    return Table("Budgets", (curve.x_title.lower(), cost, "best plan"), rows)

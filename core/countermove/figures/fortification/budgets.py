"""What the next unit of budget buys: one curve of cost against budget, and the plan at each point."""

from countermove.figures.briefing import Curve
from countermove.figures.fortification.costs import Ruler, exceeds
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.words import named
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import CLEAR, HIGHLIGHT, NEUTRAL, OURS, chart_layout, escape
from countermove.problems.fortification import PROBLEM, System
from countermove.problems.fortification.what_if import Budget, Sweep
from countermove.tables import Cell, Table
from countermove.text import count, listing, number


def curve_of(system: System, sweep: Sweep) -> Curve:
    ruler, now = Ruler(system), system.shields.budget
    points = {each.budget: _height(ruler, each.cost) for each in sweep.budgets}
    rise = f"{'Worst-case' if system.failures is None else 'Expected'} rise in travel, %"
    return Curve(
        _headline(system, sweep),
        "Facilities protected" if system.shields.is_count else "Protection budget",
        rise if _shows_rises(ruler) else ruler.terms.title(PROBLEM.measure(system.settings)),
        {"The best plan": list(points.items())},
        (now, points[now]) if now in points else None,
        "" if sweep.complete else "This was stopped early: only the budgets that were proved are shown.",
    )


def _shows_rises(ruler: Ruler) -> bool:
    """The curve is in the terms of its headline: money if there is a price."""
    return ruler.normal > 0 and not ruler.terms.is_money


def _height(ruler: Ruler, cost: float) -> float:
    return 100 * (cost / ruler.normal - 1) if _shows_rises(ruler) else cost * ruler.terms.factor


def _headline(system: System, sweep: Sweep) -> str:
    ruler, shields = Ruler(system), system.shields
    later = [each for each in sweep.budgets if each.budget >= shields.budget]
    if len(later) < 2 or later[0].budget != shields.budget:
        return "What each budget buys."
    now = later[0]
    then = next((each for each in later if exceeds(now.cost, each.cost)), None)
    needed = later[-1].budget if then is None else shields.spent(system.sites_of(then.defence.protected))
    more = needed - now.budget
    step = f"{number(more)} more in the budget"
    if shields.is_count:
        step = "One more protection" if more == 1 else count(int(more), "more protection")
    if then is None:
        return f"{step} would buy nothing."
    is_worst = system.failures is None
    if ruler.terms.is_money:
        saving = ruler.total(now.cost - then.cost)
        return f"{step} would save {saving} {'in the worst case' if is_worst else 'on average'}."
    rises = f"from {ruler.rise(now.cost)} to {ruler.rise(then.cost)}"
    return f"{step} would cut the {'worst-case' if is_worst else 'expected'} rise {rises}."


def curve_with_plans(system: System, sweep: Sweep) -> Replay:
    """The map shows the plan of the point that is clicked."""
    curve, drawing, ruler = curve_of(system, sweep), ServiceMap(system), Ruler(system)
    (points,) = curve.lines.values()
    x, y = map(list, zip(*points, strict=True))
    line: Trace = {"x": x, "y": y, "name": "Best plan: click one", "mode": "lines+markers"}
    line |= {"line": {"color": OURS}, "marker": {"size": 9}, "customdata": list(range(len(x)))}
    line |= {
        "hovertext": [escape(_plan_in_words(system, ruler, each)) for each in sweep.budgets],
        "hoverinfo": "text",
    }
    normal: Trace = {
        "x": [x[0], x[-1]],
        "y": [_height(ruler, ruler.normal)] * 2,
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
            _plan_in_words(system, ruler, each),
            number(each.budget),
            f"{curve.x_title}: {number(each.budget)}{' (now)' * (each.budget == system.shields.budget)}.",
            [cursor | {"x": [across], "y": [up]}],
        )
        for each, (across, up) in zip(sweep.budgets, points, strict=True)
    ]
    layout = chart_layout(curve.x_title, escape(curve.y_title))
    layout["xaxis"] |= {"tickvals": x} if system.shields.is_count else {}
    start = x.index(curve.now[0]) if curve.now else 0
    chart = {"data": [normal, line], "layout": layout}
    return Replay(drawing.ground(with_customers=True), frames, start, chart, 0.42, 1500)


def _plan_in_words(system: System, ruler: Ruler, each: Budget) -> str:
    protected = listing(system.network.labels_of(each.defence.protected), most=8, empty="nothing")
    attack = f", lose {named(system.network, each.defence.attacked)}" if each.defence.attacked else ""
    return f"Protect {protected}{attack}: {ruler.total(each.cost)}, up {ruler.rise(each.cost)}."


def budgets_table(system: System, sweep: Sweep) -> Table:
    ruler, curve = Ruler(system), curve_of(system, sweep)
    rows: list[list[Cell]] = [
        [each.budget, ruler.shown(each.cost), ", ".join(system.network.labels_of(each.defence.protected))]
        for each in sweep.budgets
    ]
    cost = ruler.terms.title(PROBLEM.measure(system.settings).lower())
    return Table("Budgets", (curve.x_title.lower(), cost, "best plan"), rows)

"""Further slides: what each event costs with and without the plan, or the critical road and its detours."""

import plotly.graph_objects as go

from countermove.figures.briefing import Exhibit
from countermove.figures.fortification.resilience.answer import Answer, answer_of
from countermove.figures.fortification.resilience.captions import cost_in_words
from countermove.figures.fortification.resilience.event_replay import MOST_SHOWN, weightiest_first
from countermove.figures.fortification.resilience.sides import state_picture
from countermove.figures.style import OURS, RIVAL, chart, escape
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.what_if import State, critical_roads
from countermove.solving import Solved
from countermove.text import Names, capital, headline, shorten


def exhibits(solved: Solved[Settings, Plan]) -> list[Exhibit]:
    answer = answer_of(solved)
    if answer.model.hits:
        return [_events(answer)]
    return [_critical_road(answer)] if critical_roads(answer.model) else []


def _events(answer: Answer) -> Exhibit:
    outcomes = weightiest_first(answer)
    shown, first = outcomes[:MOST_SHOWN], outcomes[0]
    places = list(range(len(shown)))
    series = [("Without the plan", RIVAL, [each.without for each in shown])]
    series += [("With the plan", OURS, [each.with_plan for each in shown])] * answer.has_bought
    bars = [
        go.Bar(
            x=places, y=[answer.shown(state.cost) or 0 for state in states], name=name, marker_color=colour
        )
        for name, colour, states in series
    ]
    figure = chart(bars, "", escape(answer.title(f"{capital(answer.noun)} while it lasts")))
    figure.update_xaxes(tickvals=places, ticktext=[escape(shorten(each.event.name, 24)) for each in shown])
    costs = f"{cost_in_words(answer, first.without.cost)}"
    if answer.has_bought:
        costs += f" without the plan, and {answer.brief(first.with_plan.cost)} with it"
    title = headline(Names([first.event.name], "The first event"), f" matters most: {costs}.")
    note = f"With nothing bought and nothing down: {cost_in_words(answer, answer.normal)}."
    note += f" These are the first {len(shown)} of {len(outcomes):,} events." * (len(shown) < len(outcomes))
    return Exhibit("What each event costs", title, figure, note)


def _critical_road(answer: Answer) -> Exhibit:
    model = answer.model
    road, cost = next(iter(critical_roads(model).items()))
    picture = state_picture(State(model, Purchases(), frozenset([road])))
    rise = f"{answer.noun} from {answer.brief(answer.normal)} to {cost_in_words(answer, cost)}"
    title = headline(
        "Losing ", Names([model.assets.label(road)], "the critical road"), f" alone takes {rise}."
    )
    return Exhibit("The critical road", title, go.Figure(picture.ground), "With nothing bought.")

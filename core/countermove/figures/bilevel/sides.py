"""Playing the leader: setting its variables or blocking items, and meeting the follower's reply."""

import math
from typing import Any

from countermove.figures.bilevel.decisions import Columns
from countermove.figures.bilevel.geometry import Plane
from countermove.figures.bilevel.items import ItemBars
from countermove.figures.bilevel.plane import move_picture, open_board
from countermove.figures.bilevel.words import blocking_in_words, values_in_words
from countermove.figures.moves import Amount, Amounts, Move, Outcome, Picks, Score, Side
from countermove.figures.replay import Replay
from countermove.figures.style import PICTURE_HEIGHT, YOURS, chart_layout, escape
from countermove.network import Network
from countermove.problems.bilevel import Plan, Program, Settings, program_of
from countermove.problems.bilevel.formats.printer import model_lines
from countermove.problems.bilevel.interdiction import Interdiction, interdiction_of
from countermove.problems.bilevel.what_if import best_reply
from countermove.solving import Solved
from countermove.text import count, precise, shorten

Answer = Solved[Settings, Plan]
_MOST_LINES = 20


def sides(solved: Answer) -> tuple[Side, ...]:
    program, plan = program_of(solved.settings.text), solved.result.decision
    if not program.split:
        return ()
    if game := interdiction_of(program):
        return (_blocking_side(game, plan),)
    aim, names = program.leader.objective, program.names[: program.split]
    wish = f"You want the {shorten(aim.name, 24) or 'objective'} {'high' if aim.sense == 'max' else 'low'}."
    tempting = plan.centralised.x if plan and plan.centralised else None
    if program.is_planar:
        plane = Plane(program)
        rule, prompt = _along(plane), f"Click the picture to set {shorten(names[0])}. {wish}"
        if program.whole[0]:
            relaxed = plane.relaxed_optimum()
            tempting = relaxed and (round(relaxed[0]),)
    else:
        rule = Amounts(tuple(_amount(program, column) for column in range(program.split)))
        prompt = f"Set the leader's variables, and the follower makes its best reply. {wish}"
    best, tried = (
        None if x is None else tuple(zip(names, map(float, x), strict=True))
        for x in (plan.x if plan else None, tempting)
    )
    return (Side("move", "Lead", prompt, rule, _board, _play, best, tried if tried != best else None),)


def _amount(program: Program, column: int) -> Amount:
    variable, (lower, upper) = program.variables[column], program.limits
    at = len(program.rows) + column
    return Amount(variable.name, float(lower[at]), float(upper[at]), whole=variable.integer)


def _along(plane: Plane) -> Amounts:
    """The leader's variable across the picture. A class sees it, so it must not depend on the answer."""
    own, stops = _amount(plane.program, 0), plane.stops()
    if not stops:
        return Amounts((own,))
    allowed = [x for x in stops if not plane.reply(x).fault] or stops
    (left, right), step = plane.window[0], 1.0 if own.whole else plane.step
    runs_left, runs_right = plane.runs_on()
    left, right = (float(f"{step * at:.12g}") for at in (math.floor(left / step), math.ceil(right / step)))
    low = own.low if runs_left else max(own.low, left)
    high = own.high if runs_right else min(own.high, right)
    return Amounts((Amount(own.name, low, high, step, own.whole, allowed[len(allowed) // 3]),), tuple(stops))


def _blocking_side(game: Interdiction, plan: Plan | None) -> Side:
    items = sorted((item for item in game.items if item.block is not None), key=lambda item: -item.profit)
    names = {item.name: item.name for item in items}
    barred = {
        item.name: f"{shorten(item.name)} cannot be blocked." for item in game.items if item.block is None
    }
    costs = None if game.budget is None else {item.name: item.cost or 0.0 for item in items}
    rule = Picks(
        names, len(items) if game.budget is None else game.budget, ("block", "blocks"), costs, barred=barred
    )
    room = "" if game.capacity is None else f", up to a weight of {precise(game.capacity)}"
    prompt = f"Click the items to block. The follower takes the most profitable of the rest{room}."
    best = None if plan is None else tuple(item.name for item in game.blocked(plan.point))
    # The most profitable items, while the budget lasts.
    tempting = rule.kept(tuple(names)) if costs else None
    return Side("blocks", "Lead", prompt, rule, _board, _play, best or None, tempting or None)


def _board(_: Network, settings: Settings) -> Replay:
    program = program_of(settings.text)
    if game := interdiction_of(program):
        return ItemBars(game).board()
    return open_board(Plane(program)) if program.is_planar else _written_out(program)


def _written_out(program: Program) -> Replay:
    """A program with no picture is its own board."""
    hidden = {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
    layout = chart_layout(height=PICTURE_HEIGHT) | hidden | {"annotations": [_model_note(program)]}
    return Replay({"data": [], "layout": layout})


def _model_note(program: Program) -> dict[str, Any]:
    lines = [
        escape(shorten(line, 90)).replace("  ", "\N{NO-BREAK SPACE}" * 4) for line in model_lines(program)
    ]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"and {count(len(lines) - _MOST_LINES + 1, 'more line')}"]
    text = {"text": "<br>".join(lines), "align": "left", "showarrow": False, "font": {"size": 14}}
    return text | {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "top"}


def decision_of(program: Program, move: Move) -> tuple[float, ...]:
    """The leader's variables in a move."""
    if game := interdiction_of(program):
        return tuple(map(float, game.move(item for item in game.items if item.name in move)))
    return tuple(value for _, value in move)


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    program, result = program_of(solved.settings.text), solved.result
    game, x = interdiction_of(program), decision_of(program, move)
    reply = best_reply(solved.settings, x, stop=signals.get("stop"))
    plan, aim = reply.decision, program.leader.objective
    picture = _picture(program, game, x, plan)
    if reply.status == "unbounded":
        return Outcome("The follower is indifferent along a line on which you gain without end.", picture)
    if reply.status == "infeasible":
        return Outcome(f"That move is not allowed. {reply.notes[0]}", picture)
    if plan is None or reply.value is None:
        return None
    if game is None:
        words = f"The follower answers {values_in_words(program.follower.variables, plan.y)}."
    else:
        words = f"The follower takes {blocking_in_words(game, plan.point)[1]}."
    if result.value is None:
        return Outcome(f"{words} You get {precise(reply.value)}.", picture)
    proved, measure = result.status == reply.status == "optimal", shorten(aim.name, 16) or "objective"
    scale = float(abs(program.gains) @ [abs(each) for each in plan.point])
    return Outcome(
        words,
        picture,
        Score(measure, reply.value, result.value, aim.sense == "max", proved, scale=scale, write=precise),
    )


def _picture(program: Program, game: Interdiction | None, x: tuple[float, ...], plan: Plan | None) -> Replay:
    if game is not None:
        return ItemBars(game).picture(plan.point if plan else x + (0.0,) * len(game.items), yours=True)
    if program.is_planar:
        return move_picture(Plane(program), x[0], plan)
    if plan is None:
        return _written_out(program)
    columns = Columns(program, [plan.point])
    ground = columns.ground(columns.bars(plan.point, ("Your move", YOURS), "Follower's reply"))
    # A short model stays in sight, so that the next move can be worked out.
    if (share := (len(model_lines(program)) + 1) / _MOST_LINES) <= 0.8:
        ground["layout"]["yaxis"]["domain"] = [0, 1 - share]
        ground["layout"]["annotations"] = [_model_note(program)]
    return Replay(ground)

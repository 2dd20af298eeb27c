"""Models as JSON. docs/models/bilevel.md gives the format."""

import difflib
import json
import math
import re
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from countermove.errors import InputError
from countermove.problems.bilevel.program import (
    REMARKS,
    Level,
    Objective,
    Program,
    Row,
    Terms,
    Variable,
    bound_of,
    terms_of,
)
from countermove.text import count, listing, shorten

_OPTIONAL = ("leader_rows", "follower_rows", "x_bounds", "y_bounds")
_INTEGRAL = ("x_integer", "y_integer", "x_binary", "y_binary")
_Bounds = list[tuple[float | None, float | None]]


class _Linear(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    name: str = ""
    x: list[float] | None = None
    y: list[float] | None = None


class _Objective(_Linear):
    sense: Literal["max", "min"]
    constant: float = 0.0


class _Row(_Linear):
    op: Literal["<=", ">=", "=", "=="]
    rhs: float


class _Model(BaseModel):
    model_config = ConfigDict(extra="allow", strict=True)
    title: str = ""
    story: str = ""
    source: str = ""
    note: str = ""
    x_names: list[str] | None = None
    y_names: list[str] | None = None
    leader: _Objective
    follower: _Objective
    leader_rows: list[_Row] = Field(default_factory=list)
    follower_rows: list[_Row] = Field(default_factory=list)
    x_bounds: _Bounds | None = None
    y_bounds: _Bounds | None = None
    x_integer: list[bool] | None = None
    y_integer: list[bool] | None = None
    x_binary: list[bool] | None = None
    y_binary: list[bool] | None = None


def from_json(text: str) -> Program:
    model = _validated(text)
    parts: dict[str, _Linear] = {"leader": model.leader, "follower": model.follower}
    for field in ("leader_rows", "follower_rows"):
        parts |= {f"{field}[{place}]": row for place, row in enumerate(getattr(model, field))}
    leading, following = (_variables(model, parts, side) for side in "xy")

    def terms(part: _Linear) -> Terms:
        return terms_of([*enumerate(part.x or ()), *enumerate(part.y or (), len(leading))])

    def level(variables: tuple[Variable, ...], aim: _Objective, rows: Sequence[_Row]) -> Level:
        return Level(
            variables,
            Objective(aim.sense, terms(aim), aim.constant, aim.name),
            tuple(Row(terms(row), "=" if row.op == "==" else row.op, row.rhs, row.name) for row in rows),
        )

    remarks = {remark: getattr(model, remark) for remark in REMARKS}
    if model.model_extra:
        remarks["note"] += f" The JSON fields not read were: {listing(list(model.model_extra))}."
    return Program(
        level(leading, model.leader, model.leader_rows),
        level(following, model.follower, model.follower_rows),
        **remarks,
    )


def _validated(text: str) -> _Model:
    try:
        model = _Model.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{shorten(key)}" for key in first["loc"])
        where = f"At {path[1:]}: " if path else ""
        raise InputError(f"{where}{first['msg']}. Correct the JSON, or download a model to copy.") from None
    for field in model.model_extra or ():
        # A field that would change the model must not be passed over.
        if (
            re.search(r"integ|binar|whole|discrete|(\b|_)(int|bin|(var_?)?type)s?(\b|_)", field.lower())
            and field != "type"
        ):
            known = listing([f'"{each}"' for each in _INTEGRAL])
            raise InputError(f'"{shorten(field)}" is not a known field. Whole variables go in {known}.')
        if close := difflib.get_close_matches(field.lower(), _OPTIONAL, 1):
            raise InputError(f'"{shorten(field)}" is not a known field. Did you mean "{close[0]}"?')
    return model


def _variables(model: _Model, parts: dict[str, _Linear], side: str) -> tuple[Variable, ...]:
    lists = {f"{path}.{side}": getattr(part, side) for path, part in parts.items()}
    own = {
        f"{side}_{key}": getattr(model, f"{side}_{key}") for key in ("names", "bounds", "integer", "binary")
    }
    names, bounds, integer, binary = own.values()
    lists |= own
    sizes = {path: len(each) for path, each in lists.items() if each is not None}
    first, size = next(iter(sizes.items()), ("", 0))
    for path, other in sizes.items():
        if other != size:
            raise InputError(
                f"{path} has {count(other, 'entry', 'entries')}, but {first} has {size}. "
                "Give one for each variable."
            )
    names = names or ([side] if size == 1 else [f"{side}{place + 1}" for place in range(size)])
    variables = []
    for place, (name, (low, high)) in enumerate(zip(names, bounds or [(0, None)] * size, strict=True)):
        ends = -math.inf if low is None else bound_of(low), math.inf if high is None else bound_of(high)
        variable = Variable(name, *ends, integer=bool(integer and integer[place]))
        variables.append(variable.made_whole(binary=True) if binary and binary[place] else variable)
    return tuple(variables)


def to_json(program: Program) -> str:
    def linear(name: str, terms: Terms) -> dict[str, Any]:
        values = [_plain(value) for value in program.dense(terms).tolist()]
        return ({"name": name} if name else {}) | {"x": values[: program.split], "y": values[program.split :]}

    fields: dict[str, Any] = {key: getattr(program, key) for key in REMARKS if getattr(program, key)}
    for player, side, level in (("leader", "x", program.leader), ("follower", "y", program.follower)):
        aim = level.objective
        constant = {"constant": _plain(aim.constant)} if aim.constant else {}
        fields[player] = {"sense": aim.sense} | linear(aim.name, aim.terms) | constant
        fields[f"{player}_rows"] = [
            linear(row.name, row.terms) | {"op": row.relation, "rhs": _plain(row.rhs)} for row in level.rows
        ]
        fields[f"{side}_names"] = [each.name for each in level.variables]
        fields[f"{side}_bounds"] = [[_plain(each.lower), _plain(each.upper)] for each in level.variables]
        if program.whole.any():
            fields[f"{side}_integer"] = [each.integer for each in level.variables]

    def written(key: str, value: Any) -> str:
        if key.endswith("_rows") and value:
            return "[\n" + ",\n".join(f"    {written('', row)}" for row in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f'  "{key}": {written(key, value)}' for key, value in fields.items()) + "\n}\n"


def _plain(value: float) -> float | None:
    return None if math.isinf(value) else int(value) if value == int(value) else value

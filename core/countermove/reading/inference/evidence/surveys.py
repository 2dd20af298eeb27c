"""For and against reading each row as a respondent who names others."""

import numpy as np

from countermove.network import names
from countermove.reading.inference.evidence.rows import Rows
from countermove.reading.inference.keys import loose_id
from countermove.reading.inference.profiles import Column
from countermove.reading.inference.scales import Scale

ON_SURVEY: Scale[Rows] = Scale()


def _nominations(rows: Rows) -> list[Column]:
    return [rows.profile[at] for at in rows.sheet.nominations]


@ON_SURVEY.worth(4.5)
def columns_are_named_as_nominations(rows: Rows) -> bool:
    return all(names.is_nomination(each.name) for each in _nominations(rows))


@ON_SURVEY.worth(5)
def those_named_are_respondents(rows: Rows) -> bool:
    """Most names stand among the respondents, and most respondents are named."""
    grid, asked = rows.sheet.grid, rows.column("id")
    named = set(map(loose_id, rows.nominees))
    respondents = set(map(loose_id, grid.texts(asked.distinct)))
    return 2 * len(named & respondents) >= max(len(named), min(len(respondents), 0.8 * len(grid)))


@ON_SURVEY.worth(3)
def cells_list_several_names(rows: Rows) -> bool:
    return len(rows.nominees) > sum(each.filled for each in _nominations(rows))


@ON_SURVEY.worth(2)
def rows_differ_in_length(rows: Rows) -> bool:
    cells = rows.sheet.grid.cells[:, rows.sheet.nominations]
    return len(np.unique(np.count_nonzero(cells, axis=1))) > 1


@ON_SURVEY.worth(-4)
def first_column_could_number_links(rows: Rows) -> bool:
    """As in `id, friend1, friend2`."""
    columns = _nominations(rows)
    is_pair = len(columns) == 2 and all(each.filled == len(each.grid) for each in columns)
    return is_pair and rows.column("id").holds_numbers


@ON_SURVEY.worth(-5)
def two_columns_are_links_already(rows: Rows) -> bool:
    """As in `from, to, via`, or where the first column repeats as the end of a link does."""
    is_end = "source" in rows.as_links.roles and rows.column("id").at == rows.as_links.roles["source"]
    is_short = len(rows.sheet.nominations) < 3 and not rows.column("id").is_unique
    return (is_end or is_short) and not cells_list_several_names(rows)

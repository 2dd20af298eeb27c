"""The answer's tables: the seeds in order, who is reached, and when."""

from collections.abc import Iterable, Sequence

import numpy as np

from countermove.figures.influence.chances import chances_of
from countermove.figures.influence.words import Answer, period_name, seeding_of
from countermove.network.columns import group_columns, node_texts
from countermove.problems.influence.advice import MOST_STAND_INS, ORDER, STAND_INS
from countermove.problems.influence.campaign import node_costs
from countermove.problems.influence.evaluation import MOST_LIKELY_NODES, Outlook
from countermove.problems.influence.settings import currency_of_costs
from countermove.tables import Cell, Table

_MOST_GROUPINGS = 2
_FEW_GROUPS = 40
_BY_PERIOD = {"mean": "expected", "10th pct": "likely from", "90th pct": "likely up to"}
_BLANK, _NOT_SOUGHT = "(blank)", "(not worked out)"


def tables(solved: Answer) -> list[Table]:
    network, outlook = solved.network, seeding_of(solved).outlook
    if outlook is None:
        return [ranked_seeds(solved)]
    likely = zip(outlook.likely_nodes, network.labels_of(outlook.likely_nodes), outlook.chances, strict=True)
    by_period = zip(outlook.period_means, outlook.period_lows, outlook.period_highs, strict=True)
    periods: list[list[Cell]] = [[period_name(period), *row] for period, row in enumerate(by_period)]
    by_group = [reach_by_group(solved, column) for column in groupings(solved)[:_MOST_GROUPINGS]]
    is_asked = solved.settings.group is not None
    return [
        ranked_seeds(solved),
        *(each for at, each in enumerate(by_group) if len(each.rows) <= _FEW_GROUPS or (is_asked and not at)),
        Table("Most likely reached", ("id", "label", "chance"), list(likely)),
        Table("Reach by period", ("period", "mean", "10th pct", "90th pct"), periods, shown_as=_BY_PERIOD),
    ]


def ranked_seeds(solved: Answer) -> Table:
    """Ids have a column only where they differ from the names."""
    network, seeding = solved.network, seeding_of(solved)
    unfinished = seeding.advice.unfinished if seeding.advice else ()
    ranking = seeding.advice.ranking if seeding.advice and ORDER not in unfinished else ()
    is_rumour = solved.settings.has_rumour
    seeds = [each.seed for each in ranking] or list(seeding.blocked if is_rumour else seeding.seeds)
    names = network.labels_of(seeds)
    columns: dict[str, Sequence[Cell]] = {"rank": range(1, len(seeds) + 1)} if ranking else {}
    columns["name"] = names
    if list(names) != seeds:
        columns["id"] = seeds
    if solved.settings.has_costs:
        costs = node_costs(network, solved.settings)[network.indices_of(seeds)]
        columns["cost"] = [float(f"{each:.12g}") for each in costs]
    if ranking:
        columns["saves" if is_rumour else "adds"] = [_rounded(each.adds) for each in ranking]
    if ranking and not is_rumour and solved.settings.floor is None:
        sought = 0 if STAND_INS in unfinished else MOST_STAND_INS
        columns["best stand-in"] = [
            network.labels_of([each.stand_in])[0] if each.stand_in else None if at < sought else _NOT_SOUGHT
            for at, each in enumerate(ranking)
        ]
        columns["lost with the stand-in"] = [_rounded(each.loss) for each in ranking]
    title = "Blocked" if is_rumour else "Seeds" if solved.result.value is not None else "The nearest seeds"
    table = Table(title, tuple(columns), list(zip(*columns.values(), strict=True)))
    return table.in_money(currency_of_costs(network, solved.settings), "cost")


def _rounded(amount: float | None) -> float | None:
    if amount is None:
        return None
    return (round(amount, 2) if abs(amount) >= 1 else float(f"{amount:.2g}")) + 0.0


def groupings(solved: Answer) -> tuple[str, ...]:
    """The columns by which reach can be shown. That takes every node's chance."""
    seeding = seeding_of(solved)
    is_known = seeding.advice or (seeding.outlook and len(seeding.outlook.chances) < MOST_LIKELY_NODES)
    columns = group_columns(solved.network) if is_known else ()
    own = seeding.outlook and seeding.outlook.grouped_by
    return (own, *(each for each in columns if each.casefold() != own.casefold())) if own else columns


def reach_by_group(solved: Answer, column: str) -> Table:
    """The groups that are least reached come first."""
    network, seeding = solved.network, seeding_of(solved)
    names, groups = np.unique(np.array(node_texts(network, column), object), return_inverse=True)
    sizes, is_rumour = np.bincount(groups), solved.settings.has_rumour
    is_own = seeding.outlook is not None and seeding.outlook.grouped_by == column
    if seeding.outlook and is_own:
        reached = sizes * _shares_in(seeding.outlook, names)
    else:
        chances = seeding.advice.chances if seeding.advice else chances_of(network, seeding.outlook)
        reached = np.asarray(np.bincount(groups, chances), float)
    seeds = np.bincount(
        groups[network.indices_of(seeding.blocked if is_rumour else seeding.seeds)], minlength=len(names)
    )
    shares = 100 * reached / sizes
    rows: list[list[Cell]] = [
        [names[at] or _BLANK, int(sizes[at]), int(seeds[at]), round(reached[at], 1), round(shares[at], 1)]
        for at in np.argsort(shares, kind="stable")
    ]
    headings = ["group", "nodes", "blocked" if is_rumour else "seeds", "reached", "% reached"]
    if is_own and (other := seeding.without_blocks or seeding.without_floor):
        headings.append("% with nobody blocked" if is_rumour else "% without the floor")
        for row, share in zip(
            rows, _shares_in(other.outlook, names[np.argsort(shares, kind="stable")]), strict=True
        ):
            row.append(round(100 * share, 1))
    return Table(f"Reach by {column}", headings, rows, shown_as={"nodes": "people"})


def _shares_in(outlook: Outlook, names: Iterable[str]) -> list[float]:
    shares = {group.name: group.share.mean for group in outlook.groups}
    return [shares.get(name, 0.0) for name in names]

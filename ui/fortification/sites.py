"""The values of sites and roads, edited in a table or by clicking one."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from ui.network.history import history
from ui.session.workspace import workspace
from ui.stage.editing import Edit
from ui.widgets.form import Form
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.editing import change_links, change_nodes
from countermove.network.roles import ROAD_COLUMNS, meaning, title
from countermove.network.siting import siting_of
from countermove.problems.fortification import Settings
from countermove.problems.fortification.fitting import sites_in_use, values_at
from countermove.problems.fortification.resilience.assets import Assets
from countermove.problems.fortification.rules import check_site_value
from countermove.problems.fortification.settings import ATTACK, CHANCE, SITES
from countermove.scenario import OWN
from countermove.text import listing, shorten

_CLICKED, _REFUSAL, _EDITION = (f"fortification.sites.{each}" for each in ("clicked", "refusal", "edition"))
_BLANKS = {
    "protection_cost": "1",
    "attack_cost": "1",
    "failure": "As in the sidebar",
    "capacity": "No limit",
    "opening_cost": "It stands already",
    "expansion_cost": "It cannot grow",
    "extra_capacity": "It cannot grow",
}


def show_table(form: Form[Settings]) -> None:
    network, sites = form.network, siting_of(form.network).sites
    solved = workspace().solved.get(form.page)
    is_open = np.isin(sites, sites_in_use(network, form.settings))
    if form.settings.facilities is None:
        shown = solved.result.decision.facilities if solved and solved.result.decision else ()
        is_open = np.isin(network.ids_of(sites), shown)
    roles = _roles_on_show(form)
    order = np.argsort(~is_open, kind="stable")
    sites, is_open = sites[order], is_open[order]
    key = f"fortification.sites.{st.session_state.get(_EDITION, 0)}"

    def store() -> None:
        rows = st.session_state[key]["edited_rows"]
        _change(form, {int(sites[int(row)]): values for row, values in rows.items()})
        st.session_state[_EDITION] = st.session_state.get(_EDITION, 0) + 1

    st.caption(plain(f"Type or paste over a value, or delete it for the default. {_idle_in_words(form)}"))
    stamp, refusal = st.session_state.get(_REFUSAL, ("", ""))
    if stamp == network.stamp:
        st.error(plain(refusal))
    columns = {"site": [network.labels[site] for site in sites], "open": is_open}
    frame = pd.DataFrame(columns | {role: values_at(network, role, sites) for role in roles})
    numbers = {role: st.column_config.NumberColumn(title(role), help=plain(meaning(role))) for role in roles}
    st.data_editor(
        frame,
        key=key,
        on_change=store,
        hide_index=True,
        disabled=list(columns),
        column_config={"site": "Site", "open": "Open", **numbers},
        height=min(35 * len(frame) + 38, 390),
        placeholder="–",
    )


def edit_by_click(form: Form[Settings]) -> Edit:
    def click(node: str) -> None:
        st.session_state.pop(_REFUSAL, None)
        st.session_state[_CLICKED] = (form.network.stamp, node)

    return Edit("Edit a site" if form.settings.targets == SITES else "Edit values", click)


def show_clicked(form: Form[Settings]) -> None:
    network = form.network
    stamp, node = st.session_state.get(_CLICKED, ("", ""))
    site = network.index.get(node, -1)
    if stamp != network.stamp:
        return
    if site not in siting_of(network).sites:
        _show_road(form, node)
        return

    @st.dialog(plain(shorten(network.labels[site])), on_dismiss=lambda: st.session_state.pop(_CLICKED, None))
    def ask() -> None:
        with st.form("fortification.site", border=False):
            typed: dict[str, Any] = {}
            for role in _roles_on_show(form):
                value = float(values_at(network, role, np.array([site]))[0])
                key = f"fortification.site.{network.stamp}.{site}.{role}"
                st.session_state.setdefault(key, value if np.isfinite(value) else None)
                options: dict[str, Any] = {
                    "placeholder": _BLANKS[role],
                    "step": 0.01 if role == "failure" else 1.0,
                }
                typed[role] = st.number_input(title(role), value=None, format="%.10g", key=key, **options)
            st.caption(plain(_idle_in_words(form)))
            if st.form_submit_button("Save", type="primary"):
                if _change(form, {site: typed}):
                    st.session_state.pop(_CLICKED, None)
                    st.rerun()
                st.error(plain(st.session_state.pop(_REFUSAL)[1]))

    ask()


def _show_road(form: Form[Settings], key: str) -> None:
    network = form.network
    assets = Assets(network, np.zeros(0, int))
    if (road := assets.by_key.get(key)) is None:
        return
    links = np.flatnonzero(assets.roads_between(network.sources, network.targets) == road)

    @st.dialog(
        plain(shorten(assets.label(road), 60)), on_dismiss=lambda: st.session_state.pop(_CLICKED, None)
    )
    def ask() -> None:
        with st.form("fortification.road", border=False):
            typed = {}
            for role in ROAD_COLUMNS.values():
                cost = float(
                    np.fmax.reduce(network.link_values.get(role, np.full(network.link_count, np.nan))[links])
                )
                options: dict[str, Any] = {"step": 1.0, "format": "%.10g", "placeholder": "1"}
                options["key"] = f"fortification.road.{network.stamp}.{road}.{role}"
                st.session_state.setdefault(options["key"], cost if 0 <= cost < np.inf else None)
                typed[role] = st.number_input(title(role), min_value=0.0, value=None, **options)
            st.caption("Each counts only where that side has a budget.")
            if st.form_submit_button("Save", type="primary"):
                _store(form, change_links(network, dict.fromkeys(links.tolist(), typed)))
                st.session_state.pop(_CLICKED, None)
                st.rerun()

    ask()


def _roles_in_use(settings: Settings) -> list[str]:
    in_use = dict.fromkeys(_BLANKS, settings.invest is not None) | {
        "protection_cost": settings.spending[0] != "protect",
        "attack_cost": settings.attack_budget is not None and settings.weighs(ATTACK),
        "failure": settings.weighs(CHANCE),
        "capacity": not settings.ignore_capacities,
    }
    return [role for role in _BLANKS if in_use[role]]


def _roles_on_show(form: Form[Settings]) -> list[str]:
    """Those that the question uses, and those that the data has."""
    return [role for role in _BLANKS if role in (*_roles_in_use(form.settings), *form.network.node_values)]


def _idle_in_words(form: Form[Settings]) -> str:
    idle = [title(role).lower() for role in _roles_on_show(form) if role not in _roles_in_use(form.settings)]
    return f"The present question does not use: {listing(idle, most=7)}." if idle else ""


def _change(form: Form[Settings], changes: Mapping[int, Mapping[str, Any]]) -> bool:
    """Takes the good values, even beside a bad one."""
    network = workspace().network_for(form.page)
    good: dict[int, dict[str, float | None]] = {}
    refusal = ""
    for site, row in changes.items():
        for role, value in row.items():
            try:
                check_site_value(network, role, site, value or 0, is_typed=True)
                good.setdefault(site, {})[role] = None if value == np.inf else value
            except InputError as error:
                refusal = refusal or f"{error} The earlier value stays."
    changed = change_nodes(network, good)
    _store(form, changed)
    st.session_state[_REFUSAL] = (changed.stamp if refusal else "", refusal)
    return not refusal


def _store(form: Form[Settings], changed: Network) -> None:
    """A sample is edited in place, so it replaces nothing."""
    space, source = workspace(), workspace().sources[form.page]
    if changed.fingerprint == space.network_for(form.page).fingerprint:
        return
    # A budget that was fitted to the costs must not follow them now.
    budgets = {name: getattr(form.settings, name) for name in ("protect_budget", "attack_budget", "invest")}
    form.update(**{name: amount for name, amount in budgets.items() if amount is not None})
    if source == OWN:
        history().edit(lambda _: changed)
    else:
        space.samples[source] = changed


def offer_restoring(form: Form[Settings]) -> None:
    space, source = workspace(), workspace().sources[form.page]

    def restore() -> None:
        space.samples.pop(source, None)

    if source != OWN and space.has_edited(source):
        st.sidebar.button("Restore the sample's own values", type="tertiary", on_click=restore)

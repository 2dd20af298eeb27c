"""The sidebar's ways to a network: a sample, a file, a generator or a blank canvas."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from ui.network.history import credited_sample, history
from ui.network.inputs import show_inputs
from ui.network.intake import NETWORK_PAGE, close_preview
from ui.widgets.binding import choice, mirror
from ui.widgets.show import plain

from countermove.network import Network, generators
from countermove.notes import Note
from countermove.reading.samples import SAMPLES


@dataclass(frozen=True)
class _Generator:
    make: Callable[..., Network]
    about: str
    # The default of each argument.
    arguments: dict[str, float]


_GENERATORS = {
    "Scale-free": _Generator(
        generators.scale_free, "A few hubs and many small nodes.", {"nodes": 60, "links_per_node": 2}
    ),
    "Small-world": _Generator(
        generators.small_world,
        "A ring of neighbours with a few short cuts.",
        {"nodes": 40, "neighbours": 4, "rewiring": 0.1},
    ),
    "Random": _Generator(
        generators.random_links, "Every pair is as likely to be linked.", {"nodes": 40, "mean_degree": 4.0}
    ),
    "Communities": _Generator(
        generators.communities,
        "Close groups with few links between them.",
        {"nodes": 60, "groups": 4, "mean_degree": 6.0, "mixing": 0.05},
    ),
    "Grid": _Generator(generators.grid, "Streets, with random demands.", {"rows": 5, "columns": 9}),
    "Tree": _Generator(generators.tree, "Roads with lengths, and places with demands.", {"nodes": 25}),
    "Clustered points": _Generator(
        generators.clustered_points,
        "Customers around towns, with no links.",
        {"nodes": 80, "clusters": 5, "spread": 7.0},
    ),
}
_LABELS = {
    "links_per_node": "Links per new node",
    "mean_degree": "Links per node",
    "rewiring": "Share moved",
    "mixing": "Share between",
    "seed": "Random seed",
}
_STEPS = {"neighbours": 2, "rewiring": 0.05, "mixing": 0.05}


def show_sources(network: Network) -> None:
    panels: dict[str, Callable[[], None]] = {
        "Sample": lambda: _show_samples(network),
        "File": lambda: show_inputs(NETWORK_PAGE),
        "Generate": _show_generators,
    }
    st.header("Network", help="Load, generate or draw the network for every page.", anchor=False)
    binding = choice("network.start", "Sample", panels)
    way = st.segmented_control("Start from", list(panels), required=True, width="stretch", **binding)
    panels[way or "Sample"]()
    st.button("Draw on a blank canvas", width="stretch", on_click=_start_blank)


def _start(make: Callable[[], Network]) -> None:
    close_preview()
    history().start(make)


def _show_samples(network: Network) -> None:
    key = next((key for key in SAMPLES if SAMPLES[key].title == network.name), None)
    key = key if key and credited_sample(key).fingerprint == network.fingerprint else None
    st.selectbox(
        "Sample",
        list(SAMPLES),
        index=None,
        format_func=lambda each: SAMPLES[each].title,
        placeholder="Choose a sample",
        **mirror("network.sample", key, lambda new: _start(lambda: credited_sample(new)) if new else None),
    )
    if key:
        st.caption(f"{plain(SAMPLES[key].shows)}\n\n{plain(SAMPLES[key].credit)}")


def _show_generators() -> None:
    kind = st.selectbox("Kind", list(_GENERATORS), **choice("network.generator", "Scale-free", _GENERATORS))
    generator = _GENERATORS[kind]
    st.caption(generator.about)
    keys = {}
    for at, (name, default) in enumerate({**generator.arguments, "seed": 0}.items()):
        if at % 2 == 0:
            columns = st.columns(2)
        keys[name] = f"network.{kind}.{name}"
        step: Any = _STEPS.get(name, type(default)(1))
        label, form = _LABELS.get(name, name.capitalize()), "%d" if isinstance(default, int) else "%g"
        columns[at % 2].number_input(label, step=step, format=form, **choice(keys[name], default))

    def make() -> Network:
        values = {name: st.session_state[key] for name, key in keys.items()}
        used = ", ".join(f"{_LABELS.get(name, name).lower()} {value}" for name, value in values.items())
        return replace(
            generator.make(**values),
            notes=(Note.of("generated", f"Generated as {kind.lower()}, with {used}."),),
        )

    st.button("Generate", type="primary", width="stretch", on_click=_start, args=(make,))


def _start_blank() -> None:
    _start(lambda: Network(name="My network"))
    st.session_state["network.tab"] = "Draw"

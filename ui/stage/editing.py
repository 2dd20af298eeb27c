"""Changing a setting by clicking the answer's picture, or by pasting a list."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.binding import choice, mirror
from ui.widgets.form import Form
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered

from countermove.errors import InputError
from countermove.figures.network import plain_board
from countermove.figures.replay import Picture, Replay, replay_of
from countermove.figures.style import LOST, YOURS
from countermove.problems.seeds import nodes_named


@dataclass(frozen=True)
class Edit:
    """Something that a click on a node does."""

    # It completes "Click a dot to".
    title: str
    click: Callable[[str], None]
    # Widgets that do the same without the picture, shown beside the choice.
    beside: Callable[[], object] | None = None
    # Marks the picture with the present state, which the answer may not show yet.
    mark: Callable[[Replay], Replay] = lambda picture: picture
    # Whether the marks stay when the edit is switched off.
    lasting: bool = False
    # What to click while the network has no answer.
    board: Callable[[], Picture] | None = None
    # What is clicked, in those words. If `anywhere`, a click gives its place as "x,y".
    target: str = "a dot"
    anywhere: bool = False


def choose_edit(page: str, edits: Sequence[Edit]) -> Edit | None:
    """The edit that is switched on, if any."""
    if not edits or workspace().presenting:
        return None
    titles = {edit.title: edit for edit in edits}
    st.space("stretch")
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.markdown(lead := f"Click {edits[0].target} to", width="content")
        binding = choice(f"{page}.editing", None, list(titles))
        title = st.pills(lead, list(titles), label_visibility="collapsed", **binding)
    if title is None:
        return None
    if beside := titles[title].beside:
        beside()
    return titles[title]


def switch_on(page: str, edit: Edit) -> None:
    workspace().choices[f"{page}.editing"] = edit.title


def switch_off(page: str) -> None:
    workspace().choices.pop(f"{page}.editing", None)


def switched_on(page: str) -> object:
    """The title of the edit that is on, or None."""
    return workspace().choices.get(f"{page}.editing")


def show_editable(
    picture: Replay | None, key: str, edit: Edit | None, is_of_this_network: bool, edits: Sequence[Edit] = ()
) -> None:
    if edit is not None and edit.board is not None and (picture is None or not is_of_this_network):
        picture, is_of_this_network = remembered(replay_of, edit.board()), True
    if picture is None:
        return
    if not is_of_this_network:
        edit, edits = None, ()
    for each in edits:
        picture = each.mark(picture) if each.lasting or each is edit else picture
    show_figure(picture, key, edit.click if edit else None, anywhere=bool(edit and edit.anywhere), fills=True)


class NodeList:
    """A setting that lists nodes. A node that joins it leaves the lists that it `excludes`.

    If it `takes_links`, a name such as "a-b" is left for the problem to read, or to refuse.
    """

    def __init__(
        self, form: Form[Any], name: str, excludes: Sequence[str] = (), takes_links: bool = False
    ) -> None:
        self._form, self._name, self._excludes, self._takes_links = form, name, excludes, takes_links
        self._label = form.declared[name].label

    def edit(self, title: str, **options: Any) -> Edit:
        return Edit(title, self._toggle, **{"beside": self._offer_box, **options})

    def marked_edit(self, title: str, name: str, colour: str, symbol: str) -> Edit:
        """For a list whose box is in the sidebar. Its nodes stay marked in the picture, under this `name`."""

        def mark(picture: Replay) -> Replay:
            ids = self.ids()
            return remembered(Replay.marked, picture, ids, name, colour, symbol) if ids else picture

        def board() -> Picture:
            return remembered(plain_board, self._form.network)

        return self.edit(title, beside=None, mark=mark, lasting=True, board=board)

    def ids(self, name: str = "") -> tuple[str, ...]:
        """A link or a command may have named nodes by their labels. Unknown names stay as they are."""
        names = getattr(self._form.settings, name or self._name) or ()
        try:
            return self._ids_of(names)
        except InputError:
            return tuple(names)

    def _ids_of(self, names: Sequence[str]) -> tuple[str, ...]:
        network = self._form.network
        known = {each.casefold() for each in (*network.ids, *network.labels)} if self._takes_links else None
        links = [name for name in names if known and "-" in name and name.casefold() not in known]
        nodes = nodes_named(network, [name for name in names if name not in links], "The list")
        return (*network.ids_of(nodes), *links)

    def _store(self, ids: Sequence[str]) -> None:
        others = {name: tuple(each for each in self.ids(name) if each not in ids) for name in self._excludes}
        self._form.update(**{self._name: tuple(dict.fromkeys(ids))}, **others)

    def _toggle(self, node: str) -> None:
        ids = self.ids()
        self._store([each for each in ids if each != node] if node in ids else [*ids, node])

    def _offer_box(self) -> None:
        with st.popover("Paste a list", key=f"{self._form.page}.{self._name}.popover"):
            refusal = self.show_box()
        if refusal:
            st.markdown(":red[The list was not taken.]", help=plain(refusal), width="content")

    def show_box(self) -> str:
        """The list as text to type or paste over. Returns why that text was refused, if it was."""
        network, key, ids = self._form.network, f"{self._form.page}.{self._name}.pasted", self.ids()

        def store(text: str) -> None:
            try:
                self._store(self._ids_of(self._names_in(text)))
                st.session_state.pop(f"{key}.refused", None)
            except InputError as error:
                words = self._form.problem.plainly(error.note, network)
                st.session_state[f"{key}.refused"] = ((network.stamp, ids), text, words)

        # A refused list stays in the box to be corrected, until the setting or the network changes.
        was, text, refusal = st.session_state.get(f"{key}.refused", (None, "", ""))
        if was != (network.stamp, ids):
            text, refusal = "\n".join(map(self._name_of, ids)), ""
        st.text_area(
            self._label,
            height=100,
            help=self._form.declared[self._name].about or None,
            placeholder="Paste ids or names, one to a line or with commas between",
            **mirror(key, text, store),
        )
        if refusal:
            st.error(plain(f"{refusal} The earlier list still holds."))
        return str(refusal)

    def _name_of(self, node: str) -> str:
        """Its label, if that could mean no other node."""
        network = self._form.network
        label = network.labels[network.index[node]] if node in network.index else node
        return label if label not in network.index and network.labels.count(label) == 1 else node

    def _names_in(self, text: str) -> list[str]:
        """A line is split at its commas unless it is a name as it stands, such as "Portland, OR"."""
        known = {each.casefold() for each in (*self._form.network.ids, *self._form.network.labels)}
        lines = [line.strip() for line in re.split(r"[\r\n\t]+", text)]
        parts = ([line] if line.casefold() in known else re.split("[,;]", line) for line in lines)
        return [name.strip() for each in parts for name in each if name.strip()]


def _seed_lists(form: Form[Any]) -> tuple[NodeList, NodeList]:
    return NodeList(form, "must", ["never"]), NodeList(form, "never", ["must"])


def seed_boxes(form: Form[Any]) -> dict[str, Callable[[], object]]:
    """The sidebar's controls for the settings `must` and `never`, if the problem has them."""
    if not {"must", "never"} <= form.declared.keys():
        return {}
    must, never = _seed_lists(form)
    return {"must": must.show_box, "never": never.show_box}


def seed_edits(form: Form[Any]) -> list[Edit]:
    """The same two lists, by clicking."""
    must, never = _seed_lists(form)
    return [
        must.marked_edit("Always seed it", "Must be a seed", YOURS, "circle-open"),
        never.marked_edit("Never seed it", "Never a seed", LOST, "circle-x-open"),
    ]

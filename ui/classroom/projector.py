"""The lecturer's screen: how to join, who has played, and the controls."""

import html
from collections.abc import Sequence

import segno
import streamlit as st

from ui.classroom.address import is_local, room_addresses
from ui.classroom.results import show_results
from ui.session.server import register, store
from ui.session.workspace import workspace
from ui.widgets.player import show_figure
from ui.widgets.show import plain

from countermove.teaching.classroom.challenge import Challenge
from countermove.teaching.classroom.players import Placing
from countermove.text import count

_LEADERS = 10


def show_projector(challenge: Challenge) -> None:
    if challenge.is_revealed:
        show_results(challenge, None, lambda: _offer_housekeeping(challenge))
        return
    game, owner, is_open = challenge.game, workspace().owner, challenge.setup.state == "open"
    with st.container(key="sentence"):
        st.subheader(plain(challenge.setup.title), anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(game.task), width="stretch")
        is_revealing = st.button("Reveal", type="primary")
        st.button(
            "Close" if is_open else "Reopen",
            help="A closed challenge takes no more moves, and still keeps its answer.",
            on_click=challenge.set_state,
            args=(owner, "closed" if is_open else "open"),
        )
        _offer_housekeeping(challenge)
    notice = st.container()
    joining, board, leaders = st.columns([5, 10, 6], gap="medium")
    with joining:
        trouble = _show_invitation(challenge.code)
    if trouble:
        notice.warning(trouble)
    with board:
        show_figure(game.board, "play.board", fills=True)
    with leaders:
        st.fragment(_show_leaders, run_every=1)(challenge, challenge.setup.state)
    if is_revealing:
        _confirm_reveal(challenge)


@st.dialog("Reveal the answer?")
def _confirm_reveal(challenge: Challenge) -> None:
    st.markdown(
        "Everyone will see the best move, and no more moves are taken. **This cannot be undone.** "
        "To stop moves and keep the answer hidden, choose Close instead."
    )
    with st.container(horizontal=True):
        if st.button("Reveal and end the game", type="primary"):
            challenge.set_state(workspace().owner, "revealed")
            st.rerun()
        if st.button("Not yet"):
            st.rerun()


def _show_invitation(code: str) -> str:
    """Returns what keeps the room out, in Markdown."""
    here, listening_on = str(st.context.url or ""), st.get_option("server.address") or ""
    addresses = room_addresses(here, listening_on) or [here]
    place = st.empty()
    address = st.selectbox("This machine has several addresses", addresses) if addresses[1:] else addresses[0]
    link = f"{address}?code={code}"
    picture = segno.make_qr(link).svg_data_uri(light="#fff", border=2, omitsize=True)
    place.html(
        f'<div class="invitation"><img alt="QR code of the link" src="{html.escape(picture)}">'
        f'<p class="code">{code}</p><a href="{html.escape(link)}">{html.escape(link)}</a></div>'
    )
    if room_addresses(here, listening_on):
        return ""
    if not is_local(listening_on):
        return "This machine is on no network. Join the room's, then reload this page."
    kept = "This challenge will still be here." if store().path else "Then start the challenge again."
    return (
        "**Only this machine can join.** To let the room in, stop Countermove and start it with "
        f"`countermove --host 0.0.0.0 --port {st.get_option('server.port')}` (in a checkout, `./run` in "
        f"place of `countermove`). {kept}"
    )


def _show_leaders(challenge: Challenge, state: str) -> None:
    """Redraws the whole page once another tab has changed the `state` that it was drawn for."""
    if challenge.setup.state != state or challenge.has_ended:
        st.rerun()
    challenge.collect()
    players, placings = challenge.players(), challenge.ranking()
    played = sum(each.tries > 0 for each in players)
    closed = "" if challenge.setup.state == "open" else " Closed."
    st.html(
        f'<div class="leaders"><p><b>{played:,} of {len(players):,}</b> have played.{closed}</p>'
        f"{_leaderboard(placings)}</div>"
    )


def _leaderboard(placings: Sequence[Placing]) -> str:
    if not placings:
        return "<p>Scores appear here as moves come in.</p>"
    rows = "".join(
        f"<tr><td>{each.place}</td><td><bdi>{html.escape(each.player.nickname)}</bdi></td>"
        f"<td>{html.escape(each.score.words)}</td></tr>"
        for each in placings[:_LEADERS]
    )
    measure = html.escape(placings[0].score.measure.capitalize())
    more = f"<p>and {count(len(placings) - _LEADERS, 'other')}</p>" if placings[_LEADERS:] else ""
    return f"<table><tr><th></th><th>Nickname</th><th>{measure}</th></tr>{rows}</table>{more}"


def _offer_housekeeping(challenge: Challenge) -> None:
    owner = workspace().owner
    menu = st.popover("Manage", key="play.manage", on_change="rerun")
    if not menu.open:
        return
    with menu:
        nicknames = sorted((each.nickname for each in challenge.players()), key=str.casefold)
        chosen = st.selectbox(
            "Remove an entry", nicknames, index=None, placeholder="Choose a nickname", key="play.unwanted"
        )
        st.button("Remove", disabled=chosen is None, on_click=challenge.remove, args=(owner, chosen))
        st.divider()
        is_sure = st.checkbox("I no longer need this challenge or its results")
        if st.button("Delete the challenge", disabled=not is_sure):
            register().delete(owner, challenge)
            st.query_params.clear()
            st.rerun()

"""An answer as a notebook shows it: the sentence and key figures, then the player. Nothing is fetched."""

import base64
import gzip
from collections.abc import Callable
from functools import cache
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from plotly.offline import get_plotlyjs

from countermove.figures import player
from countermove.figures.replay import Replay
from countermove.figures.story import View
from countermove.notes import Remedy
from countermove.solving import Solved

# In pixels. The frame starts with room for a caption and a slider, and then fits itself to them if it may.
_PICTURE_HEIGHT, _CONTROLS_HEIGHT = 440, 130


def notebook_html(view: View[Any, Any], solved: Solved[Any, Any], spell: Callable[[Remedy], str]) -> str:
    """The words stand outside the frame, since a notebook that is not trusted shows no frames."""
    story, used = view.story(solved), view.problem.used(solved.network, solved.settings)
    status = [view.status(solved)]
    status += [note.worded(spell) for note in view.remarks(solved)] + [f"{used.line}."] * bool(used.line)
    figures = " &nbsp;·&nbsp; ".join(
        f"{escape(each.label)}: <b>{escape(each.value)}</b>" for each in story.figures
    )
    warnings = "".join(f"<p><b>Check:</b> {escape(note.worded(spell))}</p>" for note in used.warnings)
    replay = view.replay(solved)
    return (
        # These classes keep a notebook from typesetting what stands between two dollar signs.
        '<div class="tex2jax_ignore mathjax_ignore">'
        f'<p style="font-size: 1.25em"><b>{escape(story.sentence)}</b></p><p>{figures}</p>'
        f'<p style="opacity: 0.7">{escape(" ".join(status))}</p>{warnings}'
        f"{_frame(replay, story.sentence) if replay and replay.ground else ''}</div>"
    )


def _frame(replay: Replay, title: str) -> str:
    page = Template(Path(__file__).with_name("notebook.html").read_text("utf-8")).substitute(
        replay=escape(replay.at_height(_PICTURE_HEIGHT).to_json()),
        headline=escape(title),
        plotly=_packed_plotly(),
        player=player.script(),
        player_style=player.style(),
    )
    size = f"width: 100%; height: {_PICTURE_HEIGHT + _CONTROLS_HEIGHT}px; border: 0"
    return f'<iframe title="{escape(title)}" style="{size}" srcdoc="{escape(page)}"></iframe>'


@cache
def _packed_plotly() -> str:
    """Each output of a notebook carries its own copy, which this cuts to under half."""
    return base64.b64encode(gzip.compress(get_plotlyjs().encode(), 6)).decode()

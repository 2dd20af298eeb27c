"""A visitor on loopback who speaks Streamlit's own protocol, as a browser does."""

import asyncio
from typing import Any
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

PATIENCE_SECONDS = 180


class Guest:
    def __init__(self, socket: Any, page: str) -> None:
        self.socket, self.words, self._page, self._page_hash = socket, "", page, ""
        # By label, or for a list of picks by "picks".
        self.widgets: dict[str, str] = {}
        self._poll: tuple[float, str] | None = None

    @classmethod
    async def arrive(cls, url: str, page: str) -> "Guest":
        address = url.replace("http", "ws") + "/_stcore/stream"
        options: dict[str, Any] = {"max_size": None, "ping_interval": None, "proxy": None}
        return cls(await connect(address, open_timeout=PATIENCE_SECONDS, **options), page)

    def press(self, label: str) -> WidgetState:
        return WidgetState(id=self.widgets[label], trigger_value=True)

    async def run_page(self, query: dict[str, Any], *changes: WidgetState, fragment: str = "") -> None:
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string = self._page, urlencode(query)
        state.page_script_hash = self._page_hash
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.widget_states.widgets.extend(changes)
        self.words, self._poll = "", self._poll if fragment else None
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            kind = message.WhichOneof("type")
            if kind == "delta":
                self._read(message.delta.new_element)
            elif kind == "navigation":
                self._page_hash = message.navigation.page_script_hash
            elif kind == "auto_rerun":
                self._poll = (message.auto_rerun.interval, message.auto_rerun.fragment_id)
            elif kind == "script_finished" and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return

    def _read(self, element: Any) -> None:
        kind = element.WhichOneof("type")
        if kind in ("heading", "markdown", "alert", "html"):
            self.words += getattr(element, kind).body.partition("<style>")[0].partition("<script>")[0]
        elif kind in ("button", "text_input", "multiselect"):
            widget = getattr(element, kind)
            self.widgets["picks" if kind == "multiselect" else widget.label] = widget.id

    async def poll(self, query: dict[str, Any]) -> None:
        """Wait as long as the page asks, then ask it for news."""
        if self._poll is None:
            raise RuntimeError(f"The page has no more to say than {self.words!r}")
        await asyncio.sleep(self._poll[0])
        await self.run_page(query, fragment=self._poll[1])

    async def wait_for(self, words: str, query: dict[str, Any] | None = None) -> None:
        async with asyncio.timeout(PATIENCE_SECONDS):
            while words not in self.words or "for earlier settings" in self.words:
                await self.poll(query or {})

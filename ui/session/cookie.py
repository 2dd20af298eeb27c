"""The cookie by which a browser is known again. The server sets it: Safari drops a script's after a week."""

import re
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# The longest that browsers allow. A challenge that others still play outlasts its lecturer's last visit.
_LIFE_SECONDS = 400 * 86_400
# Streamlit's page asks for this before it connects. The request for the page itself would not do: after a
# link from another site it comes without the cookie, which would then be replaced.
_HEALTH_CHECK = "/_stcore/health"


def cookie_name() -> str:
    # Cookies do not tell ports apart.
    return f"countermove-{st.get_option('server.port')}"


def new_secret() -> str:
    return secrets.token_hex(16)


def is_secret(text: str) -> bool:
    return re.fullmatch("[0-9a-f]{32}", text) is not None


class CookieSetter:
    """Gives a browser a secret, or renews the one that it has. What the store holds plays no part."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 200:
                MutableHeaders(scope=message).append("set-cookie", _cookie_for(HTTPConnection(scope)))
            await send(message)

        await self._app(scope, receive, send_with_cookie if _is_health_check(scope) else send)


def _is_health_check(scope: Scope) -> bool:
    """Made by a script, that is: another site could link to this address too."""
    if scope["type"] != "http" or not scope["path"].endswith(_HEALTH_CHECK):
        return False
    return "text/html" not in HTTPConnection(scope).headers.get("accept", "")


def _cookie_for(request: HTTPConnection) -> str:
    held = request.cookies.get(cookie_name(), "")
    secret = held if is_secret(held) else new_secret()
    return f"{cookie_name()}={secret}; Path=/; Max-Age={_LIFE_SECONDS}; HttpOnly; SameSite=Strict"

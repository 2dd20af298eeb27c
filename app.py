"""The server imports this file once, for `app`. It then runs it as a script each time a page is drawn."""

import streamlit as st
from starlette.middleware import Middleware

from ui.navigation import main
from ui.session.cookie import CookieSetter
from ui.session.faults import recover
from ui.session.server import lifespan

if __name__ == "__main__":
    main()
else:
    app = st.App(__file__, lifespan=lifespan, middleware=[Middleware(CookieSetter)], on_script_error=recover)

"""A dashboard server on loopback, and a visitor who drives it in the system's Chromium."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from copy import copy
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

# Long enough for a first compile on a busy machine; nothing waits this long when all is well.
PATIENCE_MS = int(os.environ.get("BROWSER_PATIENCE_MS", 75_000))
expect.set_options(timeout=PATIENCE_MS)

# On a deep link, Streamlit's own client first asks whether the page's name is the server's base path.
# The answer is rightly 404, which Chromium logs. No other console error is let through.
_BASE_PATH_PROBE = re.compile(r"/\w+/_stcore/(health|host-config)")

_UNDER_WAY = [
    "[data-testid=stApp]:not([data-test-script-state=notRunning])",
    "[data-testid=stSkeleton]",
    ".player[data-waiting]",
]
_UNSOLVED = ["[class*='st-key-job-']", ".player:not([data-drawn])"]
# The pause is on the page's own clock, so it outlasts a slider's delay of 200 ms however slow the machine.
_BUSY = """async signs => {
    const shows = sign => [...document.querySelectorAll(sign)].some(each => each.checkVisibility());
    const seen = () => signs.find(shows);
    const before = seen();
    await new Promise(wake => setTimeout(() => requestAnimationFrame(wake), before ? 60 : 260));
    return before ?? seen();
}"""

_PLOT_POINT = """([plot, id]) => {
    for (const trace of plot._fullData) {
        const at = Array.from(trace.customdata ?? []).findIndex(each => String([].concat(each)[0]) === id);
        if (at < 0) continue;
        const box = plot.getBoundingClientRect(), {xaxis: x, yaxis: y} = plot._fullLayout;
        return [box.x + x._offset + x.d2p(trace.x[at]), box.y + y._offset + y.d2p(trace.y[at])];
    }
}"""


def chromium_path():
    # macOS and Windows keep Chrome off the PATH.
    mac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
    windows = os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe")
    names = ("chromium", "google-chrome", "chromium-browser", mac, windows)
    return next(filter(None, map(shutil.which, names)), None)


class Server:
    """Its store is in a folder of its own, which lasts through `restart`."""

    def __init__(self, command=(sys.executable, "-m", "countermove"), flags=(), **options):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}"
        self.data = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        options["env"] = {**options.get("env", os.environ), "COUNTERMOVE_DATA": self.data.name}
        arguments = [*command, "--no-browser", "--port", str(port), *flags]
        self._start = lambda: subprocess.Popen(arguments, stdout=subprocess.DEVNULL, **options)
        self.process = self._start()

    def restart(self):
        self.process.kill()
        self.process.wait()
        self.process = self._start()
        self.__enter__()

    def __enter__(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(900):
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                assert self.process.poll() is None, "the server ended at start"
                time.sleep(0.1)
        self.process.kill()
        raise TimeoutError("the server did not start")

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.data.cleanup()


@contextmanager
def open_browser():
    with sync_playwright() as playwright:
        # No name resolves, so an outside request is noted as a fault and goes nowhere.
        flags = [
            "--disable-gpu",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ]
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=flags)
        yield browser
        browser.close()


class Traffic:
    """What a page has asked of its server. On a busy machine, a run can start long after the click."""

    def __init__(self):
        # Of runs, the progress panels' polls aside.
        self.asked = 0
        self.is_answered = True
        self._has_started = False

    def follow(self, socket):
        self.is_answered = True
        socket.on("framesent", self._note_sent)
        socket.on("framereceived", self._note_received)

    def _note_sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.asked += 1
            self.is_answered = self._has_started = False

    def _note_received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self._has_started = True
        elif message.HasField("script_finished") and self._has_started:
            self.is_answered = message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN


class Visitor:
    """One browser profile. `faults` collects outside requests, console errors and tracebacks."""

    def __init__(self, browser, url, dark=False, size=(1366, 768), touch=False):
        self.url, self.faults, self.traffic = url, [], Traffic()
        self._size = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(
            viewport=self._size, color_scheme="dark" if dark else "light", has_touch=touch, is_mobile=touch
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("request", self._note_request)
        self.page = self.context.new_page()
        self.page.on("console", self._note_console)
        self.page.on("pageerror", lambda error: self.faults.append(f"page error: {error}"))
        self.page.on("websocket", self._note_request)
        self.page.on("websocket", self.traffic.follow)

    def start_afresh(self):
        """Become a new visitor, but keep the browser's cache, which saves seconds a page."""
        self.page.goto("about:blank")
        self.context.clear_cookies()
        self.page.set_viewport_size(self._size)
        self.faults.clear()

    def _note_request(self, request):
        parts = urlsplit(request.url)
        if parts.scheme in ("http", "https", "ws", "wss") and parts.hostname != "127.0.0.1":
            self.faults.append(f"outside request: {request.url}")

    def _note_console(self, message):
        if message.type == "error" and not _BASE_PATH_PROBE.fullmatch(urlsplit(message.location["url"]).path):
            self.faults.append(f"console: {message.text} {message.location['url']}")

    def open(self, address=""):
        self.page.goto(f"{self.url}/{address}")
        self.page.get_by_test_id("stTopNavLink").first.wait_for(state="attached")
        return self.settle()

    def switch_to(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()
        return self.settle()

    def settle(self, solving=False):
        """Wait until the page is answered and at rest and, unless `solving`, its jobs and pictures done."""
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while True:
            asked = self.traffic.asked, self.traffic.is_answered
            busy = self.page.evaluate(_BUSY, _UNDER_WAY + ([] if solving else _UNSOLVED))
            if not busy and asked == (self.traffic.asked, True) and self.traffic.is_answered:
                break
            assert time.monotonic() < deadline, f"still waiting for {busy or 'the server'}"
        self.faults += self.page.locator(
            "[data-testid=stException], .st-key-fault, .st-key-slip"
        ).all_inner_texts()
        return self

    @property
    def sentence(self):
        return self.page.locator(".st-key-sentence")

    @property
    def stage(self):
        return self.page.locator(".st-key-stage")

    @property
    def notes(self):
        """The line under the answer."""
        return self.page.locator(".st-key-notes, .st-key-notes-warning")

    def open_notes(self):
        self.settle().notes.get_by_test_id("stPopoverButton").click()
        return self.settle()

    def view(self, title):
        """Open Answer, Proof or Your move."""
        self.page.locator(".st-key-toolbar button").filter(has_text=title).first.click()
        return self.settle().stage

    def plot(self, within=None):
        """The first picture, or chart if it has none."""
        return (within or self.page).locator(".player .js-plotly-plot").filter(visible=True).first

    def drawn(self, part="picture", within=None):
        """The traces of the first player's picture or chart, as the browser has drawn them."""
        plot = (within or self.page).locator(f".player .{part}").first
        return plot.evaluate("plot => JSON.parse(JSON.stringify(plot.data))")

    def step_to(self, frame, within=None):
        """Move a replay's slider, and wait for that frame."""
        player = (within or self.page).locator(".player").first
        player.locator("input").fill(str(frame))
        expect(player).to_have_attribute("data-drawn", str(frame))
        return player

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).filter(visible=True)

    def text(self, words):
        return self.page.get_by_text(words).filter(visible=True).first

    def tab(self, name):
        """Open a tab, or one of the panels under Tables and details."""
        tab = self.page.get_by_role("tab", name=name)
        is_panel = (
            name == "Tables" or not self.settle(solving=True).page.get_by_role("tab", name=name).count()
        )
        tab = self.page.get_by_role("tab", name="Tables and details") if is_panel else tab
        tab.click()
        panel = self.settle().page.locator(".st-key-details button").filter(has_text=name)
        if is_panel and (name != "Tables" or panel.count()):
            panel.first.click()
            self.settle()
        self.scroll_to(tab)
        return self.page.get_by_role("tabpanel").filter(visible=True).first

    def what_if(self, title):
        """Open Does it hold?, choose a question, and run it if it does not start by itself."""
        panel = self.tab("Does it hold?")
        self.select("What if", title)
        run = self.settle().page.get_by_role("button", name=re.compile("^Run the (sweep|trials)"))
        if run.count():
            run.click()
        self.settle()
        return panel

    def add_option(self, name):
        panel = self.tab("Why not another plan?")
        self.button(f"+ {name}").click()
        self.settle()
        return panel

    def fold_sidebar(self):
        """On a phone it covers the page."""
        if self.page.get_by_test_id("stSidebar").get_attribute("aria-expanded") == "true":
            self.page.get_by_test_id("stSidebarCollapseButton").locator("button").dispatch_event("click")

    def scroll_to(self, element):
        element.evaluate("each => { each.style.scrollMarginTop = '64px'; each.scrollIntoView(); }")

    def _widget(self, kind, label):
        return self.page.get_by_test_id(kind).filter(has_text=label, visible=True).first

    def slide(self, label, steps):
        handle = self._widget("stSlider", label).get_by_role("slider")
        for _ in range(abs(steps)):
            handle.press("ArrowRight" if steps > 0 else "ArrowLeft")
        return self.settle(solving=True)

    def select(self, label, option, kind="stSelectbox"):
        box = self.settle(solving=True)._widget(kind, label).get_by_role("combobox")
        wanted = self.page.get_by_role("option", name=option).first
        # The list closes if its panel is still unfolding or scrolling.
        for _ in range(3):
            box.click()
            with suppress(PlaywrightTimeout):
                return wanted.click(timeout=5000)
            box.blur()
        box.click()
        return wanted.click()

    def type(self, label, text):
        box = (
            self.page.locator("input, textarea")
            .and_(self.page.get_by_label(label))
            .filter(visible=True)
            .first
        )
        box.fill(str(text))
        box.blur()

    def upload(self, *paths, accept=True):
        self.button("Upload your own").click()
        self._widget("stFileUploader", "One or several files").locator("input").set_input_files(paths)
        self.button("Add a table").wait_for()
        if accept:
            self.settle().button("Use this network").click()
            expect(self.button("Add a table")).to_have_count(0)
        return self

    def download(self, name):
        with self.page.expect_download() as started:
            self.button(name).click()
        return started.value.path().read_bytes()

    def point_at(self, node, within=None):
        """Move the mouse onto the plotted point whose customdata is `node`."""
        plot = self.plot(within)
        plot.locator(".scatterlayer .point").first.wait_for(state="attached")
        plot.scroll_into_view_if_needed()
        x, y = self.page.evaluate(_PLOT_POINT, [plot.element_handle(), node])
        self.page.mouse.move(x - 1, y - 1)
        self.page.mouse.move(x, y)

    def click_node(self, node, within=None):
        self.settle(solving=True).point_at(node, within)
        return self.press_mouse()

    def tap_node(self, node):
        self.page.touchscreen.tap(*self.page.evaluate(_PLOT_POINT, [self.plot().element_handle(), node]))
        return self.settle()

    def press_mouse(self):
        self.page.mouse.down()
        self.page.mouse.up()
        return self.settle()

    def screenshot(self, path):
        self.page.wait_for_timeout(700)
        self.page.screenshot(path=path)

    def second_tab(self):
        """Another page of this browser, whose faults count as this one's."""
        tab = copy(self)
        tab.traffic, tab.page = Traffic(), self.context.new_page()
        tab.page.on("console", tab._note_console)
        tab.page.on("websocket", tab.traffic.follow)
        return tab

"""The Network page, used with the mouse."""

from contextlib import suppress

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from countermove.network import generators, writers
from countermove.reading import Upload, read_network


class Canvas:
    def __init__(self, visitor):
        self.visitor, self.page, self.mouse = visitor, visitor.page, visitor.page.mouse
        self.nodes, self.links = self.page.locator("circle.node"), self.page.locator("g.link")

    def spot(self, across, down):
        box = self.page.locator("svg.canvas").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def node(self, name):
        circle = self.page.locator(f'circle.node[data-id="{name}"]')
        # A redraw may replace the circle between finding and measuring it.
        box = circle.bounding_box() or circle.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, end):
        self.mouse.move(*start)
        self.mouse.down()
        self.mouse.move(*end, steps=3)
        self.mouse.up()

    def type(self, label, text):
        box = self.page.locator(".inspector").get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    def saved(self):
        """The network as Python has it, by way of a download."""
        expect(self.page.locator(".editor[aria-busy=true]")).to_have_count(0)
        self.visitor.settle().button("Save the network").click()
        content = self.visitor.download("GraphML")
        self.page.keyboard.press("Escape")
        return read_network(Upload("saved.graphml", content))


def says(visitor, words):
    # During a rerun, the preview's sentence and the page's may both be there.
    expect(visitor.sentence.filter(has_text=words)).to_have_count(1)


def start_from(visitor, way):
    visitor.page.get_by_test_id("stButtonGroup").get_by_text(way).click()
    visitor.settle()


def open_tab(visitor, name):
    visitor.page.get_by_role("tab", name=name).click()
    visitor.settle()


def send_file(visitor, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    visitor.page.get_by_test_id("stFileUploader").locator("input").first.set_input_files(file)


def type_in_table(visitor, table, row, text):
    """Type over the first cell of a row, counted from 0."""
    editor = visitor.page.locator(".gdg-input")
    # The grid is a canvas that gives no sign of being ready. One click selects a cell, the next opens it.
    for attempt in range(20):
        box = visitor.page.get_by_test_id("stDataFrame").nth(table).bounding_box()
        visitor.page.mouse.click(box["x"] + 60, box["y"] + 35 + 30 * row + 15, delay=50)
        with suppress(PlaywrightTimeout):
            editor.wait_for(timeout=300 + 700 * attempt)
            break
    editor.fill(text)
    editor.press("Enter")
    expect(editor).to_have_count(0)
    visitor.page.wait_for_timeout(400)
    visitor.settle()


def test_draw_undo_and_solve_a_game(visitor):
    canvas = Canvas(visitor.open("network"))
    says(visitor, "Karate club: 34 nodes")
    visitor.button("Draw on a blank canvas").click()
    expect(canvas.nodes).to_have_count(0)
    # No waiting between strokes: none may be lost while Python catches up.
    for place in ((0.2, 0.5), (0.4, 0.2), (0.4, 0.8), (0.6, 0.5), (0.8, 0.5)):
        canvas.mouse.click(*canvas.spot(*place))
    for source, target in ("12", "13", "24", "34", "45", "23"):
        canvas.drag(canvas.node(source), canvas.node(target))
    says(visitor, "5 nodes and 6 two-way links")
    visitor.button("Undo").click()
    says(visitor, "5 nodes and 5 two-way links")
    expect(canvas.links).to_have_count(5)

    canvas.mouse.click(*canvas.node("4"))
    canvas.type("Name", "<b>x</b>")
    canvas.mouse.click(*canvas.spot(0.7, 0.5))
    canvas.type("Weight", "2,5")
    visitor.button("Move").click()
    canvas.drag(canvas.node("5"), canvas.spot(0.8, 0.1))
    canvas.page.keyboard.press("Delete")
    says(visitor, "4 nodes and 4 two-way links")
    canvas.page.keyboard.press("Control+z")
    says(visitor, "5 nodes and 5 two-way links")
    expect(canvas.page.locator(".labels").get_by_text("<b>x</b>")).to_be_visible()
    drawn = canvas.saved()
    assert (drawn.labels[3], drawn.link_column("weight").tolist()) == ("<b>x</b>", [1, 1, 1, 1, 2.5])
    assert drawn.positions[:, 1].argmax() == 4

    visitor.switch_to("Competitive influence")
    expect(visitor.text("Proved optimal")).to_be_visible()
    plot = visitor.settle().plot()
    expect(plot.locator(".point").first).to_be_attached()
    plotted = plot.evaluate(
        "p => p._fullData.flatMap(t => Array.from(t.customdata ?? [], (id, at) => [id, t.x[at], t.y[at]]))"
    )
    assert {node: [x, y] for node, x, y in plotted} == dict(
        zip(drawn.ids, drawn.positions.tolist(), strict=True)
    )
    visitor.open("network")
    expect(canvas.nodes).to_have_count(5)


def test_a_file_is_previewed_corrected_and_a_bad_one_changes_nothing(visitor):
    start_from(visitor.open("network"), "File")
    send_file(visitor, "roads.csv", "Von;Nach;Spur;Zeit\nKöln;Düren;1;1,5\nDüren;Köln;2;4\n".encode("cp1252"))
    says(visitor, "roads.csv holds 2 nodes and 2 one-way links")
    visitor.select("Role of Zeit", "Length")
    visitor.settle().select("If a link is repeated", "smallest")
    visitor.settle().select("Direction", "Two-way")
    expect(visitor.text("Merged 1 repeated link")).to_be_visible()
    visitor.settle().button("Use this network").click()
    says(visitor, "roads.csv: 2 nodes and 1 two-way link")

    send_file(visitor.settle(), "graph.txt", b"nodedef>name\na")
    expect(visitor.text("graph.txt is GUESS GDF")).to_be_visible()
    visitor.button("Cancel").click()
    says(visitor, "roads.csv: 2 nodes")

    visitor.type("Or paste from a spreadsheet", "name\tdemand\nKöln\t9")
    visitor.settle().button("Read the text").click()
    says(visitor, "roads.csv holds 2 nodes")
    visitor.settle().button("Use this network").click()
    says(visitor, "roads.csv: 2 nodes")
    network = Canvas(visitor).saved()
    assert (network.link_column("length").tolist(), network.node_column("demand").tolist()) == ([1.5], [9, 1])


def test_tables_fills_and_the_explorer_follow_the_network(visitor):
    start_from(visitor.open("network"), "Generate")
    visitor.select("Kind", "Tree")
    visitor.settle().type("Nodes", 5)
    visitor.settle().button("Generate").last.click()
    says(visitor, "Tree: 5 nodes and 4 two-way links")
    open_tab(visitor, "Tables")
    type_in_table(visitor, 0, 0, "=1+1")
    type_in_table(visitor, 0, 3, "=1+1")
    expect(visitor.text("is taken")).to_be_visible()
    type_in_table(visitor, 1, 0, "new")
    says(visitor, "6 nodes")
    visitor.button("Fill a column").click()
    visitor.select("With", "1 / in-degree")
    visitor.settle().button("Fill").click()
    says(visitor, "8 one-way links")
    visitor.page.keyboard.press("Escape")

    open_tab(visitor, "Explore")
    explorer = visitor.page.frame_locator("[data-testid=stIFrame]").locator("canvas")
    assert explorer.evaluate("() => nodes.map(node => node.name)") == ["=1+1", *"2345", "new"]
    open_tab(visitor, "Draw")
    expect(Canvas(visitor).links).to_have_count(8)


def test_a_large_network_is_drawn_in_part_and_can_be_edited(visitor):
    canvas = Canvas(visitor.open("network"))
    start_from(visitor, "File")
    send_file(visitor, "large.csv", writers.links_csv(generators.scale_free(3000)))
    visitor.button("Use this network").click()
    expect(visitor.text("Left out: 2,880 nodes")).to_be_visible()
    expect(canvas.nodes).to_have_count(120)
    visitor.settle().button("Add and link").click()
    before = canvas.node("1")
    canvas.mouse.click(*canvas.spot(0.02, 0.04))
    says(visitor, "3,001 nodes")
    expect(canvas.nodes).to_have_count(121)
    assert max(abs(now - then) for now, then in zip(canvas.node("1"), before, strict=True)) < 1
    visitor.type("Look around a node", "2999")
    expect(canvas.page.locator('circle.node[data-id="2999"]')).to_be_visible()

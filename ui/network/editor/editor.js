// Turns the mouse and the keyboard into edits. Joined after model.js, picture.js and inspector.js.

const HINTS = {
  move: "Drag a node to move it. Double-click it to rename it.",
  draw: "Click to add a node. Drag from a node to link it.",
};
// A press that travels fewer pixels than this is a click.
const SLACK = 4;

class Editor {
  constructor(root) {
    this.root = root;
    this.svg = root.querySelector(".canvas");
    this.model = new Model();
    this.picture = new Picture(this.svg, this.model);
    this.inspector = new Inspector(root.querySelector(".inspector"), this.model, edit => this.send(edit));
    for (const button of root.querySelectorAll("button")) {
      button.onclick = () => {
        button.dataset.tool ? this.useTool(button.dataset.tool) : this[button.dataset.action]();
        this.svg.focus({preventScroll: true});
      };
    }
    this.svg.onpointerdown = event => this.press(event);
    this.svg.onpointermove = event => this.drag(event);
    this.svg.onpointerup = event => this.release(event);
    this.svg.onpointercancel = () => this.abandon();
    this.svg.ondblclick = () => this.inspector.rename();
    this.svg.addEventListener("wheel", event => this.wheel(event), {passive: false});
    root.onkeydown = event => this.key(event);
    new ResizeObserver(() => this.model.data && this.resize()).observe(this.svg);
  }

  update(data, post) {
    const isNew = data.picture !== this.model.data?.picture;
    this.post = post;
    this.model.load(data);
    if (isNew) {
      this.gesture = null;
      this.model.select();
      this.picture.fit();
      this.isFitted = true;
      this.useTool(data.nodes.length ? "move" : "draw");
    }
    for (const name in data.colours) this.root.style.setProperty(`--${name}`, data.colours[name]);
    for (const name in data.legend) this.root.querySelector(`[data-legend=${name}]`).textContent = data.legend[name];
    this.refresh();
  }

  refresh() {
    this.picture.build();
    this.showSelection();
    this.root.setAttribute("aria-busy", this.model.pending.length > 0);
  }

  showSelection() {
    const {selectedNodes, selectedLinks} = this.model;
    this.root.querySelector("[data-action=remove]").disabled = !selectedNodes.size && !selectedLinks.size;
    this.picture.mark();
    this.inspector.show();
  }

  select(nodes, links) {
    this.model.select(nodes, links);
    this.showSelection();
  }

  send(edit) {
    this.isFitted = false;
    this.post(this.model.record(edit));
    this.refresh();
  }

  useTool(tool) {
    this.tool = tool;
    this.root.classList.toggle("drawing", tool === "draw");
    this.root.querySelector(".hint").textContent = HINTS[tool];
    for (const button of this.root.querySelectorAll("[data-tool]")) {
      button.setAttribute("aria-pressed", button.dataset.tool === tool);
    }
  }

  remove() {
    const {nodes, links} = this.model.selection;
    if (nodes.length || links.length) this.send({kind: "delete", nodes, links});
  }

  fit() {
    this.isFitted = true;
    this.resize();
  }

  resize() {
    this.isFitted ? this.picture.fit() : this.picture.measure();
    this.picture.place();
  }

  zoomIn() {
    this.zoom(1.4);
  }

  zoomOut() {
    this.zoom(1 / 1.4);
  }

  zoom(factor, at) {
    this.isFitted = false;
    this.picture.zoom(factor, at);
  }

  wheel(event) {
    // Until the canvas is in use, the wheel scrolls the page.
    if (!event.ctrlKey && !this.svg.matches(":focus")) return;
    event.preventDefault();
    this.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 100, 0.2)), this.where(event));
  }

  key(event) {
    // Streamlit has single-key shortcuts of its own.
    event.stopPropagation();
    const key = event.key.toLowerCase(), isCommand = event.ctrlKey || event.metaKey;
    if (event.target.tagName === "INPUT") {
      if (key === "enter") this.svg.focus({preventScroll: true});
      return;
    }
    const actions = isCommand
      ? {
          z: () => this.send({kind: event.shiftKey ? "redo" : "undo"}),
          y: () => this.send({kind: "redo"}),
          a: () => this.select([...this.model.nodes.keys()]),
        }
      : {
          delete: () => this.remove(),
          backspace: () => this.remove(),
          escape: () => (this.gesture ? this.abandon() : this.select()),
          f2: () => this.inspector.rename(),
          m: () => this.useTool("move"),
          d: () => this.useTool("draw"),
        };
    if (!Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  }

  where(event) {
    const box = this.svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  press(event) {
    if (event.button) return;
    const start = this.where(event), link = event.target.closest(".link")?.dataset.key;
    // Leaving a box sends what was typed in it, before the selection changes.
    this.svg.focus({preventScroll: true});
    this.svg.setPointerCapture(event.pointerId);
    const node = this.picture.nodeAt(start)?.id, isNode = node !== undefined;
    const kind = isNode ? (this.tool === "draw" ? "link" : "move") : event.shiftKey ? "lasso" : "pan";
    this.gesture = {kind, node, link, start, held: this.picture.toWorld(start), isDrag: false};
  }

  drag(event) {
    const {gesture, picture, model} = this;
    if (!gesture) return;
    const at = this.where(event), [x, y] = at, [left, top] = gesture.start;
    gesture.isDrag ||= Math.hypot(x - left, y - top) > SLACK;
    if (!gesture.isDrag) return;
    if (gesture.node !== undefined && !model.nodes.has(gesture.node)) return this.abandon();
    if (gesture.kind === "pan") {
      this.isFitted = false;
      picture.hold(gesture.held, at);
    } else if (gesture.kind === "lasso") {
      const box = {x: Math.min(x, left), y: Math.min(y, top), width: Math.abs(x - left), height: Math.abs(y - top)};
      setAttributes(picture.part("lasso"), {...box, visibility: "visible"});
    } else if (gesture.kind === "link") {
      const [x1, y1] = picture.toScreen(model.nodes.get(gesture.node)), aimed = picture.nodeAt(at)?.id;
      setAttributes(picture.part("thread"), {x1, y1, x2: x, y2: y, visibility: "visible"});
      picture.circles.forEach((circle, id) => circle.classList.toggle("aimed", id === aimed));
    } else {
      if (!model.selectedNodes.has(gesture.node)) this.select([gesture.node]);
      gesture.origins ??= [...model.selectedNodes].map(id => ({...model.nodes.get(id)}));
      const [dx, dy] = picture.toWorld(at).map((value, axis) => value - gesture.held[axis]);
      const points = gesture.origins.map(node => picture.rounded([node.x + dx, node.y + dy]));
      gesture.edit = {kind: "move", nodes: gesture.origins.map(node => node.id), points};
      model.apply(gesture.edit);
      picture.place();
    }
  }

  release(event) {
    const {gesture, picture, model} = this, at = this.where(event);
    if (!gesture) return;
    this.endGesture();
    if (!gesture.isDrag) {
      this.click(gesture, event.shiftKey);
    } else if (gesture.edit) {
      this.send(gesture.edit);
    } else if (gesture.kind === "link") {
      this.link(gesture.node, at);
    } else if (gesture.kind === "lasso") {
      const isInside = node => picture.toScreen(node).every((value, axis) => (value - at[axis]) * (value - gesture.start[axis]) <= 0);
      this.select([...model.selectedNodes, ...[...model.nodes.values()].filter(isInside).map(node => node.id)]);
    }
  }

  endGesture() {
    this.gesture = null;
    for (const name of ["thread", "lasso"]) this.picture.part(name).setAttribute("visibility", "hidden");
    this.picture.circles.forEach(circle => circle.classList.remove("aimed"));
  }

  abandon() {
    this.endGesture();
    this.model.load(this.model.data);
    this.refresh();
  }

  click({node, link, start}, isAdding) {
    const toggled = (chosen, each) => (chosen.has(each) ? [...chosen].filter(other => other !== each) : [...chosen, each]);
    const {selectedNodes, selectedLinks} = this.model;
    if (node !== undefined) this.select(isAdding ? toggled(selectedNodes, node) : [node]);
    else if (link) this.select([], isAdding ? toggled(selectedLinks, link) : [link]);
    else if (this.tool === "draw" && !isAdding) this.addNode(start);
    else this.select();
  }

  addNode(at, linkFrom = {}) {
    const id = this.model.freshId();
    this.send({kind: "add", id, point: this.picture.rounded(this.picture.toWorld(at)), ...linkFrom});
    this.select([id]);
  }

  // A link that ends on nothing brings a new node with it.
  link(source, at) {
    const {picture, model} = this, target = picture.nodeAt(at)?.id;
    if (at[0] < 0 || at[1] < 0 || at[0] > picture.width || at[1] > picture.height) return;
    if (target === undefined) return this.addNode(at, {source});
    if (target === source) return this.select([source]);
    if (!model.findLink(source, target)) this.send({kind: "add", id: target, source});
    this.select([], [model.findLink(source, target)]);
  }
}

// Streamlit calls this again whenever the data change.
export default function ({data, parentElement, setStateValue}) {
  const root = parentElement.querySelector(".editor");
  root.editor ??= new Editor(root);
  root.editor.update(data, edits => setStateValue("edits", edits));
}

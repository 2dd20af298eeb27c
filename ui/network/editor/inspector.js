// The panel beside the canvas, where the selection's name and values are typed.

const GUIDE = [
  "Click a node or a link to rename it or set its values.",
  "Shift-click, or Shift-drag a box, to select several.",
  "Drag the background to pan. Click it, then scroll, to zoom.",
  "Ctrl+Z undoes, Ctrl+Y redoes.",
];

function html(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

class Inspector {
  constructor(panel, model, send) {
    Object.assign(this, {panel, model, send});
  }

  show() {
    const {model} = this, {nodes, links} = model.selection;
    const kind = nodes.length ? "nodes" : "links";
    const chosen = nodes.length ? nodes.map(id => model.nodes.get(id)) : [...model.selectedLinks].map(key => model.links.get(key));
    // The boxes stay while the selection does, so that an answer from Python does not interrupt typing.
    const subject = JSON.stringify([nodes, links, model.data.picture]);
    if (subject !== this.subject) this.build(kind, nodes.length ? {nodes} : {links}, chosen.length);
    this.subject = subject;
    this.panel.querySelector("h4").textContent = this.heading(kind, chosen);
    for (const input of this.panel.querySelectorAll("input")) {
      const values = new Set(chosen.map(each => (input.name === "label" ? each.label : each.values[input.name]) ?? ""));
      input.placeholder = values.size > 1 ? "various" : "";
      if (!input.isEdited) input.value = values.size > 1 ? "" : [...values][0];
    }
  }

  heading(kind, chosen) {
    if (chosen.length !== 1) return chosen.length ? `${chosen.length} ${kind}` : "Nothing selected";
    if (kind === "nodes") return `Node ${shorten(chosen[0].id, 30)}`;
    const ends = [chosen[0].source, chosen[0].target].map(id => shorten(this.model.nodes.get(id).label, 20));
    return ends.join(this.model.data.directed ? " → " : " – ");
  }

  build(kind, subject, amount) {
    if (!amount) {
      this.panel.replaceChildren(html("h4"), ...GUIDE.map(line => html("p", {}, line)));
      return;
    }
    const box = ({name, title, help = ""}) => {
      const input = html("input", {name, autocomplete: "off", inputMode: name === "label" ? "text" : "decimal"});
      input.oninput = () => (input.isEdited = true);
      input.onchange = () => {
        input.isEdited = false;
        this.send({kind: "set", ...subject, column: name, text: input.value});
      };
      return html("label", {title: help}, title, input);
    };
    const fields = this.model.data.fields[kind];
    const name = kind === "nodes" && amount === 1 ? [{name: "label", title: "Name"}] : [];
    const more = html("details", {open: this.isOpen}, html("summary", {}, "More values"), ...fields.filter(field => !field.usual).map(box));
    more.ontoggle = () => (this.isOpen = more.open);
    this.panel.replaceChildren(html("h4"), ...[...name, ...fields.filter(field => field.usual)].map(box), more);
  }

  rename() {
    const input = this.panel.querySelector("input");
    input?.focus();
    input?.select();
  }
}

// The drawing as the user sees it: Python's network, with the edits that Python has yet to confirm.

const linkKey = (source, target) => JSON.stringify([source, target]);

class Model {
  constructor() {
    this.name = Math.random().toString(36).slice(2);
    this.pending = [];
    this.count = 0;
    this.selectedNodes = new Set();
    this.selectedLinks = new Set();
  }

  load(data) {
    const copy = each => ({...each, values: {...each.values}});
    this.data = data;
    this.nodes = new Map(data.nodes.map(node => [node.id, copy(node)]));
    this.links = new Map(data.links.map(link => [linkKey(link.source, link.target), copy(link)]));
    this.pending = this.pending.filter(edit => edit.number > (data.applied[this.name] ?? 0));
    this.pending.forEach(edit => this.apply(edit));
    this.select([...this.selectedNodes], [...this.selectedLinks]);
  }

  // Shows an edit at once, and returns what to send.
  record(edit) {
    this.pending.push({...edit, number: ++this.count});
    this.apply(edit);
    this.select([...this.selectedNodes], [...this.selectedLinks]);
    return {editor: this.name, edits: [...this.pending]};
  }

  apply(edit) {
    const nodes = (edit.nodes ?? []).map(id => this.nodes.get(id));
    const keys = (edit.links ?? []).map(ends => linkKey(...ends));
    if (edit.kind === "add") {
      const {id, source, point} = edit;
      if (point) this.nodes.set(id, {id, label: id, x: point[0], y: point[1], size: 0.2, values: {}});
      if (this.nodes.has(source) && this.nodes.has(id)) {
        this.links.set(linkKey(source, id), {source, target: id, width: 0.15, values: {}});
      }
    } else if (edit.kind === "move") {
      nodes.forEach((node, at) => node && ([node.x, node.y] = edit.points[at]));
    } else if (edit.kind === "set") {
      for (const each of [...nodes, ...keys.map(key => this.links.get(key))].filter(Boolean)) {
        if (edit.column === "label") each.label = edit.text || each.id;
        else each.values[edit.column] = edit.text;
      }
    } else if (edit.kind === "delete") {
      edit.nodes.forEach(id => this.nodes.delete(id));
      keys.forEach(key => this.links.delete(key));
      for (const [key, link] of this.links) {
        if (!this.nodes.has(link.source) || !this.nodes.has(link.target)) this.links.delete(key);
      }
    }
  }

  select(nodes = [], links = []) {
    this.selectedNodes = new Set(nodes.filter(id => this.nodes.has(id)));
    this.selectedLinks = new Set(links.filter(key => this.links.has(key)));
  }

  // The selection as edits name it.
  get selection() {
    return {nodes: [...this.selectedNodes], links: [...this.selectedLinks].map(key => JSON.parse(key))};
  }

  findLink(source, target) {
    const keys = [linkKey(source, target), ...(this.data.directed ? [] : [linkKey(target, source)])];
    return keys.find(key => this.links.has(key));
  }

  freshId() {
    let number = this.data.nextNumber;
    while (this.nodes.has(String(number))) number++;
    return String(number);
  }
}

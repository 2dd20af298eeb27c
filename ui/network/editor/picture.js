// Draws the model as SVG. Users' text is only ever set as text content.

const shorten = (text, most) => (text.length <= most ? text : `${text.slice(0, most - 1)}…`);

// A network no larger than this has its numbers written on it: thresholds, and the first of these that it has.
const MOST_NUMBERED = {nodes: 40, links: 80}, LINK_NUMBERS = ["weight", "probability", "length"];
// A value is text until Python has read it.
const figure = value => (typeof value === "number" ? value.toLocaleString("en", {maximumSignificantDigits: 4}) : shorten(value ?? "", 8));

function setAttributes(element, attributes) {
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  return element;
}

function shape(tag, attributes = {}, ...children) {
  const element = setAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

class Picture {
  constructor(svg, model) {
    Object.assign(this, {svg, model, scale: 10, centre: [50, 25], circles: new Map(), lines: new Map()});
  }

  part(name) {
    return this.svg.querySelector(`.${name}`);
  }

  // On a map, a degree of latitude is longer than one of longitude.
  get scaleY() {
    return this.scale * this.stretch;
  }

  toScreen({x, y}) {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 - (y - this.centre[1]) * this.scaleY];
  }

  toWorld([left, top]) {
    return [this.centre[0] + (left - this.width / 2) / this.scale, this.centre[1] - (top - this.height / 2) / this.scaleY];
  }

  // No more digits than a pixel can tell apart.
  rounded(point) {
    const digits = Math.min(20, Math.max(0, Math.ceil(Math.log10(this.scale))));
    return point.map(value => Number(value.toFixed(digits)));
  }

  measure() {
    ({width: this.width, height: this.height} = this.svg.getBoundingClientRect());
  }

  fit() {
    this.measure();
    const nodes = [...this.model.nodes.values()];
    const ranges = ["x", "y"].map(axis => nodes.map(node => node[axis])).map(all => [Math.min(...all), Math.max(...all)]);
    const [wide, tall] = ranges.map(([low, high]) => high - low);
    this.stretch = this.model.data.stretch;
    const scale = Math.min((this.width - 110) / wide, (this.height - 70) / tall / this.stretch);
    this.scale = nodes.length > 1 && scale > 0 && scale < Infinity ? scale : 10;
    this.centre = nodes.length ? ranges.map(([low, high]) => (low + high) / 2) : [50, 25];
    this.fitted = this.scale;
  }

  zoom(factor, at = [this.width / 2, this.height / 2]) {
    const held = this.toWorld(at);
    this.scale = Math.min(Math.max(this.scale * factor, this.fitted / 20), this.fitted * 500);
    this.hold(held, at);
  }

  // Pans so that a point of the drawing lies at a place on the screen.
  hold(point, at) {
    const now = this.toWorld(at);
    this.centre = this.centre.map((value, axis) => value + point[axis] - now[axis]);
    this.place();
  }

  radius(node) {
    const usual = Math.min(Math.max(72 / Math.sqrt(this.model.nodes.size), 4), 14);
    return usual * (0.75 + 0.7 * node.size);
  }

  nodeAt(at) {
    let nearest, least = 7;
    for (const node of this.model.nodes.values()) {
      const [x, y] = this.toScreen(node);
      const gap = Math.hypot(x - at[0], y - at[1]) - this.radius(node);
      if (gap < least) [nearest, least] = [node, gap];
    }
    return nearest;
  }

  build() {
    const {nodes, links, data} = this.model;
    const isCrowded = links.size > 600;
    this.svg.classList.toggle("crowded", isCrowded);
    this.circles = new Map([...nodes].map(([id, node]) => [
      id, shape("circle", {class: "node", "data-id": id, r: this.radius(node)}, shape("title", {}, node.label)),
    ]));
    this.lines = new Map([...links].map(([key, link]) => [key, shape(
      "g", {class: "link", "data-key": key},
      shape("line", {class: "line", "stroke-width": (1.2 + 3 * link.width) * (isCrowded ? 0.4 : 1)}),
      shape("line", {class: "grip"}),
      ...(data.directed ? [shape("polygon", {class: "tip"})] : []),
    )]));
    this.part("nodes").replaceChildren(...this.circles.values());
    this.part("links").replaceChildren(...this.lines.values());
    this.part("outlines").replaceChildren(...data.outlines.map(layer => shape("path", layer)));
    this.part("welcome").setAttribute("visibility", nodes.size ? "hidden" : "visible");
    this.mark();
    this.place();
  }

  mark() {
    const {selectedNodes, selectedLinks, links} = this.model;
    this.circles.forEach((circle, id) => circle.classList.toggle("selected", selectedNodes.has(id)));
    this.lines.forEach((line, key) => {
      const {source, target} = links.get(key);
      line.classList.toggle("selected", selectedLinks.has(key));
      line.classList.toggle("near", selectedNodes.has(source) || selectedNodes.has(target));
    });
    this.placeLabels();
  }

  place() {
    const [left, top] = this.toScreen({x: 0, y: 0});
    this.part("outlines").setAttribute("transform", `matrix(${this.scale} 0 0 ${-this.scaleY} ${left} ${top})`);
    this.circles.forEach((circle, id) => {
      const [cx, cy] = this.toScreen(this.model.nodes.get(id));
      setAttributes(circle, {cx, cy});
    });
    this.lines.forEach((line, key) => this.placeLink(line, this.model.links.get(key)));
    this.placeLabels();
  }

  placeLink(element, {source, target}) {
    const {nodes, links, data} = this.model;
    const [start, end] = [source, target].map(id => this.toScreen(nodes.get(id)));
    const length = Math.hypot(end[0] - start[0], end[1] - start[1]) || 1;
    const [dx, dy] = [(end[0] - start[0]) / length, (end[1] - start[1]) / length];
    // Opposite links keep to their own sides, so that each can be seen and picked.
    const lane = links.has(linkKey(target, source)) && links.size <= 600 ? 4 : 0;
    const point = (along, aside = 0) => [start[0] + dx * along - dy * (lane + aside), start[1] + dy * along + dx * (lane + aside)];
    const [tip, barb] = [length - this.radius(nodes.get(target)) - 1, links.size > 150 ? 6 : 12];
    const [[x1, y1], [x2, y2]] = [point(0), point(data.directed ? Math.max(0, tip - barb) : length)];
    const [line, grip, arrow] = element.children;
    for (const each of [line, grip]) setAttributes(each, {x1, y1, x2, y2});
    arrow?.setAttribute("points", [point(tip), point(tip - barb, barb / 2.4), point(tip - barb, -barb / 2.4)].join(" "));
  }

  // Larger nodes are named first, where there is room; zooming in makes room for the rest.
  placeLabels() {
    const {nodes, selectedNodes} = this.model;
    const spots = [...nodes.values()]
      .map(node => ({node, at: this.toScreen(node), radius: this.radius(node), rank: node.size + 2 * selectedNodes.has(node.id)}))
      .filter(({at: [x, y]}) => x > 0 && y > 0 && x < this.width && y < this.height)
      .sort((first, second) => second.rank - first.rank);
    const written = [], discs = spots.map(({at, radius}) => [...at, 0.8 * radius, 0.8 * radius]);
    const clashes = ([x, y, wide, tall], boxes) => x < wide || x > this.width - wide ||
      boxes.some(box => Math.abs(box[0] - x) < box[2] + wide && Math.abs(box[1] - y) < box[3] + tall);
    const labels = [];
    for (const {node, at: [x, y], radius} of spots.slice(0, 250)) {
      const text = shorten(node.label, 20), wide = 3.2 * text.length + 2;
      if (/^(\d{3}|..?)$/.test(text) && wide <= radius + 0.5) {
        labels.push(shape("text", {x, y, class: "inside"}, text));
        continue;
      }
      const sides = [[x, y - radius - 8], [x, y + radius + 9], [x + radius + wide + 2, y], [x - radius - wide - 2, y]];
      const boxes = sides.map(side => [...side, wide, 7]).filter(box => !clashes(box, written));
      // The first few matter enough to touch another node.
      const box = boxes.find(each => !clashes(each, discs)) ?? (labels.length < 5 && boxes.at(-2));
      if (!box) continue;
      written.push(box);
      labels.push(shape("text", {x: box[0], y: box[1]}, text));
    }
    this.part("labels").replaceChildren(...labels);
    this.placeNumbers(spots, box => !clashes(box, written) && !clashes(box, discs) && written.push(box));
  }

  // `claim` takes a box if it is free.
  placeNumbers(spots, claim) {
    const {nodes, links, data} = this.model, numbers = [], meanings = new Set();
    const write = (text, places, meaning) => {
      const place = places.find(([x, y]) => claim([x, y, 3.1 * text.length + 1, 6]));
      if (place) numbers.push(shape("text", {x: place[0], y: place[1]}, text));
      if (place) meanings.add(meaning);
    };
    if (nodes.size <= MOST_NUMBERED.nodes && links.size <= MOST_NUMBERED.links) {
      for (const {node: {values}, at: [x, y], radius} of spots) {
        const [ours, theirs] = [values.positive_threshold, values.negative_threshold].map(figure);
        const text = `θ ${[ours, theirs && `−${theirs}`].filter(Boolean).join(" / ")}`, aside = radius + 3.1 * text.length + 3;
        if (ours || theirs) write(text, [[x, y + radius + 9], [x + aside, y], [x - aside, y], [x, y - radius - 9]], "θ: threshold");
      }
      const column = LINK_NUMBERS.find(name => [...links.values()].some(link => figure(link.values[name])));
      for (const {source, target, values} of links.values()) {
        const [start, end] = [source, target].map(id => this.toScreen(nodes.get(id)));
        // A one-way link's number stands near its tip.
        const places = (data.directed ? [0.68, 0.58, 0.76] : [0.5, 0.4, 0.6]).map(share => start.map((from, axis) => from + share * (end[axis] - from)));
        if (figure(values[column])) write(figure(values[column]), places, `On a link: its ${column}`);
      }
    }
    this.part("numbers").replaceChildren(...numbers);
    this.svg.parentElement.querySelector(".meanings").textContent = [...meanings].join(". ");
  }
}

// Moves each label to where it is neither cut off nor covered. Only the browser knows a picture's size.

// Plotly's text positions, as steps across and down from the marker.
const SIDES = {
  "top center": [0, -1], "bottom center": [0, 1], "middle right": [1, 0], "middle left": [-1, 0],
  "top right": [1, -1], "top left": [-1, -1], "bottom right": [1, 1], "bottom left": [-1, 1],
  "middle center": [0, 0],
};
// What a place costs. A line of width 1 through it costs a half, and all lines together at most `lines`.
const COST = {moved: 0.3, corner: 0.2, onMarker: 12, lines: 12, most: 30};
// Traces are told apart by their `meta`. Nodes' names come before these, the larger nodes' first.
const RANKS = {weights: -1, cities: -2};
const MOST_RETRIED = 3;

const overlap = (a, b) =>
  Math.max(0, Math.min(a.right, b.right) - Math.max(a.left, b.left)) *
  Math.max(0, Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
const boxAround = (x, y, across, up) => ({left: x - across, right: x + across, top: y - up, bottom: y + up});
const valueAt = (values, at) => (typeof values === "object" ? values?.[at] : values);

function crosses(box, {x, y, toX, toY, bounds}) {
  if (!overlap(box, bounds)) return false;
  const side = (cornerX, cornerY) => Math.sign((toX - x) * (cornerY - y) - (toY - y) * (cornerX - x));
  const {left, right, top, bottom} = box;
  return Math.abs(side(left, top) + side(right, top) + side(left, bottom) + side(right, bottom)) < 4;
}

// A map cuts off what lies beyond its edge. The label is also lifted, so that its halo clears the scale bar.
function slideInto(element, axis) {
  const {x, width} = element.getBBox(), inside = Math.min(Math.max(x, 0), axis._length - width);
  element.setAttribute("transform", `translate(${Math.abs(inside - x) < width / 2 ? inside - x : 0}, -6)`);
}

// A plot's labels, markers and lines, and the boxes that labels must keep off, in its own pixels.
function survey(plot) {
  const found = {labels: [], markers: [], lines: [], taken: []}, origin = plot.getBoundingClientRect();
  const keepOff = element => {
    const {left, top, width, height} = element.getBoundingClientRect();
    found.taken.push(boxAround(left - origin.left + width / 2, top - origin.top + height / 2, width / 2, height / 2));
  };
  plot.querySelectorAll(".annotation-text, .legend .bg").forEach(keepOff);
  for (const group of plot.querySelectorAll(".scatterlayer .trace")) {
    const points = group.__data__, {trace} = points[0];
    const [xAxis, yAxis] = [trace.xaxis, trace.yaxis].map(id => plot._fullLayout[`${id[0]}axis${id.slice(1)}`]);
    const place = point => [xAxis._offset + xAxis.c2p(point.x), yAxis._offset + yAxis.c2p(point.y)];
    // Stars and crosses reach beyond their nominal size.
    const reach = /star|x|diamond/.test(trace.marker?.symbol) ? 0.65 : 0.5;
    const radius = at => (trace.mode.includes("markers") ? reach * (valueAt(trace.marker.size, at) ?? 0) : 0);
    const isLine = trace.mode.includes("lines");
    if (!trace.meta) points.forEach((point, at) => {
      const [x, y] = place(point), [toX, toY] = place(points[at + 1] ?? {});
      if (!isLine && x + y > 0) found.markers.push(boxAround(x, y, radius(at), radius(at)));
      if (!isLine || Number.isNaN(x + y + toX + toY)) return;
      const bounds = boxAround((x + toX) / 2, (y + toY) / 2, Math.abs(toX - x) / 2 + 1, Math.abs(toY - y) / 2 + 1);
      found.lines.push({x, y, toX, toY, bounds, width: trace.line.width});
    });
    for (const element of group.querySelectorAll(".textpoint")) {
      const text = element.querySelector("text"), at = element.__data__.i;
      if (!text?.textContent) continue;
      if (trace.meta === "scale") slideInto(element, xAxis);
      if (isLine || !(trace.mode.includes("markers") || trace.meta in RANKS)) {
        keepOff(text);
        continue;
      }
      const [x, y] = place(element.__data__), drawn = text.getBBox();
      found.labels.push({
        element, trace, at, x, y, radius: radius(at), rank: RANKS[trace.meta] ?? radius(at),
        wanted: valueAt(trace.textposition, at), across: drawn.width / 2 + 1, up: drawn.height / 2 - 1,
        drawnAt: [xAxis._offset + drawn.x + drawn.width / 2, yAxis._offset + drawn.y + drawn.height / 2],
      });
    }
  }
  return found;
}

function bestPlace(label, {markers, lines, taken}, frame) {
  const {x, y, across, up} = label, spot = boxAround(x, y, 0.5, 0.5), reach = box => (box.right - box.left) / 2;
  // A ring or a star may have been drawn round its marker.
  const around = markers.filter(each => overlap(spot, boxAround(each.left + reach(each), each.top + reach(each), 0.5, 0.5)));
  const radius = Math.max(label.radius, ...around.map(reach));
  const near = boxAround(x, y, radius + 2 * across + 4, radius + 2 * up + 4);
  const others = markers.filter(each => overlap(each, near)), through = lines.filter(each => crosses(near, each));
  let best = {cost: COST.most};
  for (const [side, [right, down]] of Object.entries(SIDES)) {
    if (!right && !down && side !== label.wanted) continue;
    const gap = (radius + 2) * (right && down ? 0.72 : 1);
    // Above or below its marker, a label may slide along to stay in the picture.
    const slid = Math.min(Math.max(x, frame.left + across), frame.right - across);
    const centre = [!right && down ? slid : x + right * (gap + across), y + down * (gap + up)];
    const box = boxAround(...centre, across, up);
    if (overlap(box, frame) < 4 * across * up - 1 || taken.some(each => overlap(each, box))) continue;
    let cost = (side === label.wanted ? 0 : COST.moved) + (right && down ? COST.corner : 0);
    // In a crowd, a large node is named even at the price of hiding some small ones, and many lines.
    const worth = marker => (reach(marker) < radius / 2.5 ? 0.1 : 1);
    for (const marker of others) cost += COST.onMarker * worth(marker) * Math.min(3, overlap(marker, box) / 24);
    const cut = through.reduce((sum, line) => sum + crosses(box, line) * line.width ** 2 / 2, 0);
    // A weight belongs on its line.
    if (label.trace.meta !== "weights") cost += COST.lines * (1 - Math.exp(-cut / COST.lines));
    if (cost < best.cost) best = {cost, side, centre, box};
  }
  return best;
}

// A node that is marked twice, as a site and as a facility, keeps the first of its names.
function withoutRepeats(labels) {
  const named = new Set();
  return labels.filter(({trace, at}) => {
    const id = trace.customdata?.[at];
    return typeof id !== "string" || (!named.has(id) && named.add(id));
  });
}

// A label with no room is left out: zooming in brings it back, and hovering names its node.
// None goes further `left` than that. Returns each label with its side, if it has one.
function placeLabels(plot, left) {
  const found = survey(plot), {width, height, _size: area} = plot._fullLayout;
  const frame = {left, right: width, top: 0, bottom: height};
  const inSight = boxAround(area.l + area.w / 2, area.t + area.h / 2, area.w / 2 + 1, area.h / 2 + 1);
  const isInSight = label => overlap(inSight, boxAround(label.x, label.y, 1, 1));
  const placedInTurn = labels => {
    const taken = [...found.taken], places = new Map();
    for (const label of labels.filter(isInSight)) {
      // Most traces are cut off at the axes, and a label that is cut short says something else.
      const place = bestPlace(label, {...found, taken}, label.trace.cliponaxis ? inSight : frame);
      if (!place.side) continue;
      places.set(label, place);
      taken.push(place.box);
    }
    return places;
  };
  const sorted = found.labels.sort((a, b) => b.rank - a.rank), labels = withoutRepeats(sorted);
  const names = labels.filter(each => each.rank >= 0 && isInSight(each));
  let places = placedInTurn(labels);
  // A few names may have lost their room to others that could stand elsewhere. Then they choose first.
  const unplaced = names.filter(each => !places.has(each));
  if (unplaced.length && unplaced.length <= MOST_RETRIED) {
    const second = placedInTurn([...new Set([...unplaced, ...labels])]);
    if (names.every(each => second.has(each) || !places.has(each))) places = second;
  }
  return sorted.map(label => {
    const {side, centre} = places.get(label) ?? {};
    label.element.style.visibility = side ? "" : "hidden";
    if (side) label.element.setAttribute("transform", `translate(${centre.map((each, axis) => each - label.drawnAt[axis])})`);
    return {trace: label.trace.index, at: label.at, side};
  });
}

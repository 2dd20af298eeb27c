// One plotly chart in the page's colours, with its labels placed, that can be clicked and saved.

// In pixels: a press that travels less is a click, and one this near a point means that point.
const SLACK = 5, NEAR = 14;
// The area for which pictures' markers are sized.
const USUAL_AREA = 760 * 420;
// Of a saved picture: its least width, and the margin round its words.
const SAVED_WIDTH = 640, PAD = 14;

// In letters, of a node's name.
const LONGEST_LINE = 26;

const scaled = (size, by) => (Array.isArray(size) ? size.map(each => each * by) : size && size * by);

const RULER = document.createElement("canvas").getContext("2d");
const widthOf = (text, font) => Object.assign(RULER, {font}).measureText(text).width;

// Plotly wraps no text.
function linesOf(text, font, width) {
  const lines = [];
  for (const word of text.split(/[ \t\r\n]+/).filter(Boolean)) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`, font) < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

// Plain text as lines for plotly, which reads some markup.
const wrapped = (text, font, width) => linesOf(text.replaceAll("\u2060", ""), font, width)
  .map(line => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"));

// A long name on two lines, broken at the space or hyphen nearest to its middle.
function folded(label) {
  if (typeof label !== "string" || label.replace(/<[^>]*>/g, "").length <= LONGEST_LINE || /<br|<\w+ /.test(label)) return label;
  const offMiddle = at => Math.abs(at - label.length / 2);
  const [at] = [...label.matchAll(/[ -]/g)].map(each => each.index + 1).sort((a, b) => offMiddle(a) - offMiddle(b));
  return at ? `${label.slice(0, at).trimEnd()}<br>${label.slice(at)}` : label;
}

class Plot {
  constructor(element) {
    this.element = element;
    element.addEventListener("pointerdown", down => {
      if (down.button || down.target.closest(".modebar, .legend")) return;
      if (down.x < element.getBoundingClientRect().left + this.left) return;
      // Plotly covers the page while a button is down, and drops a click that follows a move too closely.
      const release = up => Math.hypot(up.x - down.x, up.y - down.y) < SLACK && this.onPress?.(down.x, down.y);
      const gesture = new AbortController(), until = {capture: true, signal: gesture.signal};
      addEventListener("pointerup", up => { gesture.abort(); release(up); }, until);
      addEventListener("pointercancel", () => gesture.abort(), until);
    });
  }

  // Something else stands over so many pixels at its `left`.
  async draw(traces, given, look, left = 0) {
    const {element} = this, {clientWidth: width, clientHeight: height} = element;
    const marks = isPicture(given) ? Math.min(1.4, Math.max(0.65, Math.sqrt(((width - left) * height) / USUAL_AREA))) : 1;
    const data = traces.map(trace => ({
      ...trace,
      ...(isPicture(given) && trace.customdata && Array.isArray(trace.text) && {text: trace.text.map(folded)}),
      textfont: {...trace.textfont, size: scaled(trace.textfont?.size ?? 12, look.text)},
      marker: {...trace.marker, size: scaled(trace.marker?.size, marks), standoff: scaled(trace.marker?.standoff, marks)},
    }));
    const layout = Object.assign(structuredClone(given), {
      width, height, paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
      font: {family: look.family, color: look.ink, size: 12 * look.text},
      hoverlabel: {align: "left", bgcolor: look.ground, bordercolor: look.ink, font: {color: look.ink, size: 13 * look.text}},
      // The visitor's zoom lasts for as long as the picture's own frame does.
      uirevision: JSON.stringify([given.xaxis?.range, given.yaxis?.range]),
    });
    for (const note of layout.annotations ?? []) if (note.font?.size) note.font.size *= look.text;
    // On a phone, a drag must scroll the page.
    const isTouched = matchMedia("(pointer: coarse)").matches;
    if (isTouched) layout.dragmode = false;
    const save = format => ({
      name: `Save as ${format.toUpperCase()}`,
      icon: format === "png" ? Plotly.Icons.camera : Plotly.Icons.disk,
      click: () => this.save(format, look),
    });
    // No stray tap may zoom out. Plotly takes two quick taps anywhere for a double click, and by default
    // would then fit in all that is drawn, which on a map is far more than is meant to be seen.
    const modeBarButtons = [[save("png"), save("svg"), "zoomIn2d", ...(isTouched ? [] : ["zoomOut2d"]), "resetScale2d"]];
    const doubleClick = isTouched ? false : "reset";
    const isNew = !element.data;
    await Plotly.react(element, data, layout, {displaylogo: false, showTips: false, modeBarButtons, doubleClick});
    this.left = left;
    const place = () => { this.labels = placeLabels(element, this.left); };
    if (isNew) {
      element.on("plotly_relayout", place).on("plotly_restyle", place);
      // Plotly takes any release over a legend for a click, also when the page has scrolled under a press elsewhere.
      let isPressed = false;
      element.addEventListener("pointerdown", () => { isPressed = true; }, true);
      element.addEventListener("pointerleave", event => { isPressed &&= event.pointerType !== "mouse"; });
      element.on("plotly_legendclick", () => isPressed);
    }
    place();
  }

  save(format, {ground, family, words}) {
    const {name, above, beneath} = words(), {element} = this, {t, b, l, r} = element._fullLayout._size;
    const data = structuredClone(element.data), width = Math.max(element.layout.width, SAVED_WIDTH);
    const block = (texts, size, weight) => {
      const lines = texts.flatMap(text => wrapped(text, `${weight} ${size}px ${family}`, 0.9 * width - 2 * PAD));
      const note = {text: lines.join("<br>"), font: {size, weight}, align: "left", showarrow: false};
      const place = {xref: "paper", yref: "paper", x: 0, xanchor: "left", xshift: PAD - l};
      return [{...note, ...place}, lines.length && 1.3 * size * lines.length + PAD];
    };
    const [[headline, top], [footer, foot]] = [block([above], 20, 600), block(beneath, 13, 400)];
    const height = element.layout.height + top + foot;
    const annotations = [
      ...(element.layout.annotations ?? []),
      {...headline, y: 1, yanchor: "bottom", yshift: t, visible: top > 0},
      {...footer, y: 0, yanchor: "top", yshift: -b, visible: foot > 0},
    ];
    const margin = {l, r, t: t + top, b: b + foot};
    const layout = {...element.layout, width, height, margin, annotations, paper_bgcolor: ground};
    // A legend at the left is placed by a share of the axes' width, which may have grown.
    const {legend} = layout;
    if (legend?.x < 0) layout.legend = {...legend, x: (legend.x * (element.layout.width - l - r)) / (width - l - r)};
    // A saved file has none of the page's style, which clears the ground behind each label.
    const shadow = ["1px 1px", "-1px -1px", "1px -1px", "-1px 1px"].map(shift => `${shift} 2px ${ground}`).join(", ");
    for (const trace of data) if (trace.mode?.includes("text")) trace.textfont.shadow = shadow;
    for (const {trace, at, side} of this.labels) {
      if (!Array.isArray(data[trace].textposition)) data[trace].textposition = [];
      data[trace].textposition[at] = side;
      if (!side) data[trace].text[at] = "";
    }
    Plotly.downloadImage({data, layout}, {format, filename: name, width, height, scale: format === "png" ? 2 : 1});
  }

  // The `customdata` of the point or bar nearest to a place on the screen.
  idAt(x, y) {
    let nearest = {distance: Infinity};
    for (const point of this.element.querySelectorAll(".cartesianlayer .trace .point")) {
      const id = point.closest(".trace").__data__[0].trace.customdata?.[point.__data__.i];
      const {left, right, top, bottom} = point.getBoundingClientRect();
      const outside = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
      const distance = outside + Math.hypot((left + right) / 2 - x, (top + bottom) / 2 - y) / 100;
      if (id !== undefined && outside < NEAR && distance < nearest.distance) nearest = {distance, id: String(id)};
    }
    return nearest.id;
  }

  // A place on the screen as "x,y" on the axes.
  spotAt(x, y) {
    const {left, top} = this.element.getBoundingClientRect(), {xaxis, yaxis} = this.element._fullLayout;
    return `${xaxis.p2d(x - left - xaxis._offset)},${yaxis.p2d(y - top - yaxis._offset)}`;
  }
}

// Where a picture's legend and words go, so that the data get the most room. Only the browser knows how much there is.

// In pixels, at the usual size of text. A legend's entry is a symbol, then lines of text.
const LEGEND = {width: 160, symbol: 45, row: 19, line: 16, pad: 10, band: 34};
// In pixels: the column of words beside a picture, the least player that has room for one, and the gap before it.
const SIDE = 240, WIDE = 860, GAP = 12;
// In pixels: what a map shows on either side of its data, for their names.
const NAME_ROOM = 120;
// Of the screen's height. Words that would leave the picture less go beside it.
const LEAST_SHARE = 0.56;
// A click may add so many entries to a legend, and must not rearrange the picture.
const SPARE_ENTRIES = 2;

const isPicture = layout => layout.xaxis?.visible === false;
const isInLegend = trace => Boolean(trace.name) && trace.showlegend !== false;
const legendFont = (layout, look) => `${layout.legend?.font?.size ?? 12 * look.text}px ${look.family}`;

// The data's width over their height, if they are drawn to scale.
function shapeOf({xaxis, yaxis}) {
  const span = ({range}) => Math.abs(range[1] - range[0]);
  return yaxis?.scaleanchor && xaxis.range && yaxis.range ? span(xaxis) / span(yaxis) / (yaxis.scaleratio ?? 1) : null;
}

// How high data of that shape are drawn in so much room.
const heightIn = (shape, width, height) => Math.min(height, width / shape);

// The names in each frame's legend.
function legendsOf({ground, frames}) {
  const names = traces => traces.filter(isInLegend).map(trace => trace.name);
  return ground.layout.showlegend === false ? [[]] : frames.map(frame => names([...ground.data, ...frame.traces]));
}

const legendLines = (name, font, width) => linesOf(name, font, width - LEGEND.symbol);

function columnHeight(names, font, width, text) {
  const lines = names.reduce((sum, name) => sum + legendLines(name, font, width).length, 0);
  return text * (names.length * LEGEND.row + (lines - names.length) * LEGEND.line) + LEGEND.pad;
}

// Entries that do not fit on one row are set by plotly in columns as wide as the widest.
function bandHeight(names, font, width, text) {
  const widths = names.map(name => widthOf(name, font) + LEGEND.symbol);
  const fits = widths.reduce((sum, each) => sum + each, 0) < width;
  const rows = fits ? 1 : Math.ceil(names.length / Math.max(1, Math.floor(width / Math.max(...widths))));
  return LEGEND.band + (rows - 1) * LEGEND.row * text;
}

// Whether the chart, the slider and the words stand beside a picture that fills the screen.
// `beneath` is its height if they do not.
function areWordsAside({ground, chart}, {width, height, beneath, corner}, look) {
  if (width < WIDE || !(chart || corner)) return false;
  if (chart) return true;
  const shape = shapeOf(ground.layout), room = width - corner.width;
  const isTall = shape && heightIn(shape, room - SIDE * look.text - GAP, height) > heightIn(shape, room, beneath);
  return Boolean(isTall || beneath < Math.min(height, LEAST_SHARE * innerHeight));
}

// A legend goes "under" the figures that stand in the picture's `corner` if it fits there. Otherwise it goes
// "beside" the picture or on "top", whichever draws the data larger. On top it is `band` pixels high.
function placeLegend({layout}, legends, {width, height, corner, isNarrow}, look) {
  const font = legendFont(layout, look), shape = shapeOf(layout), room = width - (corner?.width ?? 0);
  const most = (measure, across) => Math.max(...legends.map(names => measure(names, font, across, look.text)));
  if (!isPicture(layout)) return {place: "top", band: LEGEND.band};
  if (corner && corner.height + most(columnHeight, corner.width) <= height) return {place: "under", width: corner.width};
  const band = most(bandHeight, room - 2 * LEGEND.pad), column = LEGEND.width * look.text;
  const isLarger = shape && heightIn(shape, room - column, height) > heightIn(shape, room, height - band);
  const isBeside = isLarger && !isNarrow && legends.some(names => names.length) && most(columnHeight, column) <= height;
  return isBeside ? {place: "beside", width: column} : {place: "top", band};
}

// The traces and layout of a picture of this size, with its legend in place and its map cut to the data.
function arranged(traces, layout, {width, height}, legend, corner, look) {
  const margin = {...layout.margin}, shape = shapeOf(layout), isColumn = legend.place !== "top";
  if (isColumn) Object.assign(margin, {l: legend.width, t: 4, b: 4, autoexpand: false});
  const across = () => width - margin.l - margin.r, up = height - margin.t - margin.b;
  if (shape && isPicture(layout) && layout.yaxis.scaleratio) {
    const spare = Math.max(0, across() - up * shape - 2 * NAME_ROOM * look.text) / 2;
    // A legend on top needs the whole width.
    if (isColumn) Object.assign(margin, {l: margin.l + spare, r: margin.r + spare});
    traces = traces.map(trace => (trace.meta === "scale" ? inSight(trace, layout.xaxis.range, across() / (up * shape)) : trace));
  }
  if (!isColumn) return [traces, layout];
  const font = legendFont(layout, look), isUnder = legend.place === "under";
  const column = {
    orientation: "v", itemsizing: "constant", xanchor: "left", x: -(isUnder ? margin.l : legend.width) / across(),
    ...(isUnder ? {y: 0, yanchor: "bottom", maxheight: Math.max(60, height - corner.height)} : {y: 1, yanchor: "top"}),
  };
  const narrowed = trace => ({...trace, name: legendLines(trace.name, font, legend.width).join(" <br>")});
  return [traces.map(trace => (isInLegend(trace) ? narrowed(trace) : trace)), {...layout, margin, legend: {...layout.legend, ...column}}];
}

// A scale bar, moved along if need be into a view that is so many times as wide as the data's range.
function inSight(bar, [west, east], times) {
  const reach = 0.47 * (east - west) * Math.max(1, times), middle = (west + east) / 2;
  const shift = Math.max(0, middle - reach - Math.min(...bar.x)) - Math.max(0, Math.max(...bar.x) - middle - reach);
  return {...bar, x: bar.x.map(x => x + shift)};
}

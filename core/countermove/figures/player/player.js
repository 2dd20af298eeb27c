// Plays a Replay (figures/replay.py): a picture, a chart beside it, a caption and a slider.

// In pixels: a player narrower than this puts the chart beneath the picture.
const NARROW = 600;
const MOST_TICKS = 9;

const PARTS = `
  <div class="plots"><div class="picture"></div><div class="chart"></div></div>
  <p class="note"></p>
  <div class="captions" aria-live="polite"></div>
  <div class="controls">
    <button class="play" type="button">Play</button>
    <div class="rail"><input type="range" min="0" aria-label="Step"><div class="ticks"></div></div>
    <span class="label"></span>
  </div>`;

function made(tag, text, ...children) {
  const element = Object.assign(document.createElement(tag), {textContent: text});
  element.append(...children);
  return element;
}

// A hidden tab has no frames, so the wait is bounded.
const painted = () => new Promise(wake => {
  requestAnimationFrame(() => setTimeout(wake));
  setTimeout(wake, 100);
});

// A chart's traces, faint beyond an x. Lines run level up to it.
function veiled(traces, until) {
  if (until === null) return traces;
  const past = traces.map(trace => {
    const known = trace.x.filter(x => x <= until).length, [x, y] = [trace.x.slice(0, known), trace.y.slice(0, known)];
    if (!known) return {...trace, x: [null], y: [null]};
    return trace.mode?.includes("lines") ? {...trace, x: [...x, until], y: [...y, y.at(-1)]} : {...trace, x, y};
  });
  return [...traces.map(trace => ({...trace, opacity: 0.22, showlegend: false, legendgroup: trace.name})),
    ...past.map(trace => ({...trace, legendgroup: trace.name}))];
}

class Player {
  // The page that holds it says when plotly is `loaded`, and what its `headline` is now. It may lay key
  // figures over the top left `corner`, and then gives their width and height, and whether what stands there `isPassing`.
  constructor(root, page = {loaded() {}, headline: () => document.querySelector("h1")?.textContent ?? ""}) {
    this.page = page;
    root.classList.add("player");
    root.innerHTML = PARTS;
    root.player = this;
    this.root = root;
    this.part = name => root.querySelector(name);
    this.picture = new Plot(this.part(".picture"));
    this.chart = new Plot(this.part(".chart"));
    this.chart.onPress = (x, y) => {
      const at = Number(this.chart.idAt(x, y));
      if (this.replay.frames[at]) this.choose(at);
    };
    this.part("input").oninput = event => this.choose(Number(event.target.value));
    this.part(".play").onclick = () => (this.timer ? this.pause() : this.play());
    // A frame later, since drawing may change a size, which from within an observer is reported as an error.
    const watcher = new ResizeObserver(() => requestAnimationFrame(() => this.refit()));
    for (const each of [root, this.picture.element, this.chart.element]) watcher.observe(each);
    // The style gives the colour a transition, so that a change of theme can be heard.
    root.ontransitionend = event => event.target === root && this.draw();
  }

  // `options`: the `name` and `headline` of saved files, `large` text, and whether the replay is `growing`.
  show(json, options = {}) {
    const isSame = json === this.json && options.large === this.options.large;
    const isLookingBack = options.growing && this.replay && this.at < this.replay.frames.length - 1;
    this.options = options;
    if (isSame) return;
    if (json !== this.json) {
      this.pause();
      this.json = json;
      this.replay = JSON.parse(json);
      this.at = isLookingBack ? Math.min(this.at, this.replay.frames.length - 1) : this.replay.start;
      this.furnish();
      if (this.replay.plays) this.play();
    }
    this.root.classList.toggle("large", Boolean(options.large));
    this.draw();
  }

  furnish() {
    const {ground, chart, frames, chart_share: share} = this.replay, {root} = this;
    // A note in the picture's corner could not wrap.
    const notes = ground?.layout.annotations ?? [];
    this.part(".note").textContent = notes.filter(each => each.name === "note").map(each => each.text).join(" ");
    if (ground) ground.layout.annotations = notes.filter(each => each.name !== "note");
    root.style.setProperty("--height", `${(ground ?? chart).layout.height}px`);
    root.style.setProperty("--share", ground ? share : 1);
    root.style.setProperty("--frames", frames.length);
    root.classList.toggle("charted", Boolean(chart));
    this.part(".picture").hidden = !ground;
    this.part(".chart").hidden = !chart;
    this.part(".controls").hidden = frames.length < 2;
    this.part(".captions").hidden = !frames.some(each => each.caption || each.heading);
    // All are laid out and one is visible, so the longest sets the height and nothing jumps.
    this.part(".captions").replaceChildren(...frames.map(each => made("p", "", made("strong", each.heading), ` ${each.caption}`)));
    this.part("input").max = frames.length - 1;
    const hasTicks = frames.length <= MOST_TICKS && frames.every(each => each.label);
    root.classList.toggle("ticked", hasTicks);
    const tick = (frame, at) => Object.assign(made("span", frame.label), {onclick: () => this.choose(at)});
    this.part(".ticks").replaceChildren(...(hasTicks ? frames.map(tick) : []));
  }

  choose(at) {
    this.pause();
    this.at = at;
    this.draw();
  }

  // A step on from the last frame is the first, since many replays open at their end.
  step(by) {
    this.choose(Math.max(0, this.at + by) % this.replay.frames.length);
  }

  play() {
    const last = this.replay.frames.length - 1;
    const advance = () => {
      this.at = this.at === last ? 0 : this.at + 1;
      this.draw();
      if (this.at === last) this.pause();
    };
    this.timer = setInterval(advance, this.replay.milliseconds);
    this.part(".play").textContent = "Pause";
    advance();
  }

  pause() {
    this.timer = clearInterval(this.timer);
    this.part(".play").textContent = "Play";
  }

  // What a saved picture says above and beneath itself. The page's headline may have changed since the drawing.
  words() {
    const {label, heading, caption} = this.replay.frames[this.at], {name = "chart", headline} = this.options;
    const moment = [label && `${label.replace("\n", ": ")}.`, heading, caption].filter(Boolean).join(" ");
    return {
      name,
      above: headline || this.page.headline(),
      beneath: [moment, this.part(".note").textContent].filter(Boolean),
    };
  }

  measure() {
    const heights = [this.picture.element.clientHeight, this.chart.element.clientHeight];
    return JSON.stringify([this.root.clientWidth, heights, this.page.corner?.()]);
  }

  refit() {
    if (this.size !== this.measure()) this.draw();
  }

  // Returns the legend's place. What was decided holds while the same map is on the same screen, so that
  // nothing moves under a click, unless the legend, the figures or the words have outgrown it.
  arrange(corner, look) {
    const {root, replay, picture: {element}, arrangement: was} = this, {layout} = replay.ground;
    const legends = legendsOf(replay), entries = Math.max(...legends.map(names => names.length));
    const parts = [Boolean(replay.chart), Boolean(corner), look.text, root.clientWidth, innerHeight];
    const key = JSON.stringify([layout.xaxis?.range, layout.yaxis?.range, parts]);
    const isSqueezed = corner && root.clientWidth >= WIDE && !root.matches(".aside") && element.clientHeight < LEAST_SHARE * innerHeight;
    const holds = was?.key === key && Math.abs(entries - was.entries) <= SPARE_ENTRIES;
    const hasGrown = !corner?.isPassing && corner?.height > was?.corner?.height + LEGEND.row;
    if (holds && !isSqueezed && !hasGrown) return was.legend;

    const setLength = (name, pixels) => root.style.setProperty(name, `${pixels}px`);
    root.classList.remove("aside");
    setLength("--inset", 0);
    const room = {width: root.clientWidth, height: root.clientHeight, beneath: element.clientHeight, corner};
    root.classList.toggle("aside", root.matches(".filling") && areWordsAside(replay, room, look));
    setLength("--side", Math.max(SIDE * look.text, replay.chart ? replay.chart_share * (room.width - (corner?.width ?? 0)) : 0));
    const size = {width: element.clientWidth, height: element.clientHeight, corner, isNarrow: root.matches(".narrow")};
    const legend = placeLegend(replay.ground, legends, size, look);
    setLength("--inset", corner && legend.place !== "under" ? corner.width : 0);
    setLength("--legend", (legend.band ?? LEGEND.band) - LEGEND.band);
    this.arrangement = {key, entries, corner, legend};
    return legend;
  }

  // Requests that come during a drawing are met by one more. `data-drawn` holds the frame when all is still.
  async draw() {
    this.isWanted = true;
    delete this.root.dataset.drawn;
    if (this.isDrawing || !this.replay) return;
    this.isDrawing = true;
    try {
      await this.page.loaded();
      while (this.isWanted && this.root.clientWidth) {
        this.isWanted = false;
        await this.drawFrame();
      }
      if (!this.isWanted) this.root.dataset.drawn = this.at;
    } finally {
      this.isDrawing = false;
    }
  }

  async drawFrame() {
    const {replay: {ground, chart, frames}, at, root} = this, frame = frames[at];
    root.classList.toggle("narrow", root.clientWidth < NARROW);
    this.part("input").value = at;
    this.part(".label").textContent = frame.label.replace("\n", ": ") || `Step ${at + 1} of ${frames.length}`;
    for (const list of [".captions", ".ticks"]) {
      [...this.part(list).children].forEach((each, place) => each.classList.toggle("now", place === at));
    }
    const style = getComputedStyle(root), paper = style.getPropertyValue("--ground").trim();
    const text = this.options.large && root.clientWidth >= NARROW ? 1.35 : 1;
    const look = {ink: style.color, ground: paper, family: style.fontFamily, text, words: () => this.words()};
    const corner = this.page.corner?.(), legend = ground && this.arrange(corner, look);
    if (!ground) root.classList.remove("aside");
    this.size = this.measure();
    // Weights come last, so that no arrow strikes them out.
    const traces = [...(ground?.data ?? []), ...frame.traces].sort((a, b) => (a.meta === "weights") - (b.meta === "weights"));
    if (ground) {
      const {clientWidth: width, clientHeight: height} = this.picture.element;
      const drawn = arranged(traces, ground.layout, {width, height}, legend, corner, look);
      await this.picture.draw(...drawn, look, legend.place === "under" ? legend.width : 0);
    }
    // A new picture goes on screen without waiting for its chart.
    if (ground && chart && this.shownGround !== ground) await painted();
    this.shownGround = ground;
    if (chart) await this.chart.draw([...veiled(chart.data, frame.until), ...frame.charted], chart.layout, look);
  }
}

// Finds the words on a page that are cut off, or written over each other.
() => {
  const faults = [], SLACK = 1.5;
  const isSeen = each => each.textContent.trim() && each.checkVisibility({visibilityProperty: true});
  // Letters fill about two thirds of a line's height.
  const inked = each => {
    const {left, right, top, bottom, height} = each.getBoundingClientRect(), air = Math.min(height / 6, 4);
    const isClipped = each.closest(".textpoint")?.closest(".trace").__data__[0].trace.cliponaxis;
    return {words: each.textContent, isClipped, left, right, top: top + air, bottom: bottom - air};
  };
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  for (const plot of document.querySelectorAll(".player .js-plotly-plot")) {
    const whole = plot.getBoundingClientRect(), {l, t, w, h} = plot._fullLayout._size;
    const axes = new DOMRect(whole.x + l, whole.y + t, w, h);
    const labels = [...plot.querySelectorAll("text:not(.hoverlayer *)")].filter(isSeen).map(inked);
    labels.forEach((label, at) => {
      const frame = label.isClipped ? axes : whole;
      const [across, up] = [shared(label, frame, "left", "right"), shared(label, frame, "top", "bottom")];
      if (across < label.right - label.left - SLACK || up < label.bottom - label.top - SLACK)
        faults.push(`clipped: ${label.words}`);
      for (const other of labels.slice(0, at))
        if (Math.min(shared(label, other, "left", "right"), shared(label, other, "top", "bottom")) > SLACK)
          faults.push(`crossed: ${label.words} and ${other.words}`);
    });
  }
  const main = document.querySelector("[data-testid=stMain]");
  for (const each of [...main.querySelectorAll("h3, p, .player span")].filter(isSeen)) {
    if (each.closest("[role=tablist], [role=tabpanel], label[aria-hidden=true]")) continue;
    // The notes are cut to one line, which opens.
    if (each.closest("[class*=st-key-notes] [data-testid=stPopoverButton]")) continue;
    const isCut = each.clientWidth && each.scrollWidth > each.clientWidth + SLACK;
    if (isCut || each.getBoundingClientRect().right > innerWidth + SLACK) faults.push(`cut: ${each.textContent}`);
  }
  return faults;
}

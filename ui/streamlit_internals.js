// All that the player uses of Streamlit's page beyond its documented interface. See streamlit_internals.py.

const PLOTLY_PATIENCE_MS = 30000;

function sayUnsupported(root, what) {
  if (root.querySelector(".unsupported")) return;
  const text = `${what} This release of Streamlit may not suit Countermove: install Countermove again to get one that does.`;
  root.prepend(Object.assign(document.createElement("p"), {className: "unsupported", role: "alert", textContent: text}));
}

// The part of the page that scrolls, and its contents.
function mainArea(root) {
  const page = root.closest("[data-testid=stMain]");
  const contents = page?.querySelector("[data-testid=stMainBlockContainer]");
  if (contents) return {page, contents};
  sayUnsupported(root, "The picture cannot be fitted to the screen.");
}

const pageHeadline = () => document.querySelector("[data-testid=stMain] h3")?.textContent ?? "";

// Streamlit's bundle sets `window.Plotly` when it loads the hidden chart that every page has.
async function plotlyLoaded(root) {
  const started = performance.now();
  while (!window.Plotly) {
    const hasChart = document.querySelector(".st-key-plotly .js-plotly-plot");
    if (hasChart || performance.now() - started > PLOTLY_PATIENCE_MS) {
      sayUnsupported(root, "The picture cannot be drawn, as its drawing library has not loaded.");
    }
    await new Promise(wake => setTimeout(wake, 20));
    if (window.Plotly) root.querySelector(".unsupported")?.remove();
  }
}

// Puts a Player on a Streamlit page. Joined after the player's own script and streamlit_internals.js.

// In pixels: the least height of the stage, and the room kept beneath it for the row of tabs.
const LEAST_ROOM = 350, TABS = 40, MARGIN = 8;
// In pixels: the room for a slider and its words beneath the key figures.
const WORDS = 100;
const MOST_CLICKS = 30;

const figuresOver = root => root.closest(".st-key-answer")?.querySelector(":scope > * > .st-key-figures");

// The size of the key figures, where the style lays them over the picture's corner. On a phone they are above it.
function cornerOf(root) {
  const figures = figuresOver(root), {offsetWidth: width, offsetHeight: height} = figures ?? {};
  if (!width || width > root.clientWidth / 2) return;
  // The answer to a click may stand in their place. The legend then scrolls rather than moves.
  return {width, height, isPassing: Boolean(figures.querySelector("[class*=st-key-why-not-]"))};
}

// Keeps the stage's lower edge on the first screen, whatever stands above it.
function fill(root) {
  const {page, contents} = mainArea(root) ?? {};
  if (!page) return () => {};
  const fit = () => {
    if (!root.isConnected) return watcher.disconnect();
    const room = page.clientHeight - root.getBoundingClientRect().top - page.scrollTop - MARGIN;
    const showsTabs = !root.player.options?.large;
    const least = Math.max(LEAST_ROOM, (cornerOf(root)?.height ?? 0) + WORDS);
    root.style.setProperty("--room", `${Math.floor(Math.max(least, room - showsTabs * TABS))}px`);
  };
  // A frame later, since changing a size from within an observer is reported as an error.
  const watcher = new ResizeObserver(() => requestAnimationFrame(() => { fit(); root.player.refit(); }));
  for (const each of [page, contents, figuresOver(root)].filter(Boolean)) watcher.observe(each);
  root.classList.add("filling");
  return fit;
}

export default function ({parentElement, data, setStateValue}) {
  const root = parentElement.querySelector(".player");
  const page = {loaded: () => plotlyLoaded(root), headline: pageHeadline, corner: () => cornerOf(root)};
  const player = root.player ?? new Player(root, page);
  // Each click is sent again until the server has taken it, so that none of a quick run is lost.
  const post = clicks => {
    player.waiting = clicks.filter(([time]) => time > data.taken).slice(-MOST_CLICKS);
    root.toggleAttribute("data-waiting", player.waiting.length > 0);
  };
  post(player.waiting ?? []);
  root.classList.toggle("clickable", Boolean(data.clicks));
  player.picture.onPress = (x, y) => {
    const point = data.clicks && (data.clicks === "spots" ? player.picture.spotAt(x, y) : player.picture.idAt(x, y));
    if (!point) return;
    post([...player.waiting, [Math.max(Date.now(), data.taken + 1), point]]);
    setStateValue("clicks", player.waiting);
  };
  player.options ??= data;
  if (data.fills) (player.fit ??= fill(root))();
  player.show(data.replay, data);
}

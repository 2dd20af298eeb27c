// Puts a Player on a Streamlit page. Joined after the player's own script and streamlit_internals.js.

// In pixels: the least height of the stage, and the room kept beneath it for the row of tabs.
const LEAST_ROOM = 350, TABS = 50, MARGIN = 12;
const MOST_CLICKS = 30;

// Keeps the stage's lower edge on the first screen, whatever stands above it.
function fill(root) {
  const {page, contents} = mainArea(root) ?? {};
  if (!page) return () => {};
  const fit = () => {
    if (!root.isConnected) return watcher.disconnect();
    const room = page.clientHeight - root.getBoundingClientRect().top - page.scrollTop - MARGIN;
    const showsTabs = !root.player.options?.large;
    root.style.setProperty("--room", `${Math.floor(Math.max(LEAST_ROOM, room - showsTabs * TABS))}px`);
  };
  // A frame later, since changing a size from within an observer is reported as an error.
  const watcher = new ResizeObserver(() => requestAnimationFrame(fit));
  for (const each of [page, contents]) watcher.observe(each);
  root.classList.add("filling");
  return fit;
}

export default function ({parentElement, data, setStateValue}) {
  const root = parentElement.querySelector(".player");
  const player = root.player ?? new Player(root, {loaded: () => plotlyLoaded(root), headline: pageHeadline});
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

// The presenter's keys. They are heard first, or Space would also press whatever was clicked last.
if (!window.hearsPresenter) {
  window.hearsPresenter = true;
  const STEPS = {ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1};
  const OPEN = "[data-testid=stPopoverBody], [role=dialog], [role=combobox][aria-expanded=true]";
  const BOXES = "textarea, input[type=text], input[type=number], [role=combobox]";
  const SLIDERS = ":is([role=slider], input[type=range]):not(.player *)";
  // Whether the focus was last moved by Tab. After a click, the keys go on stepping.
  let hasTabbed = false;
  addEventListener("pointerdown", () => { hasTabbed = false; }, true);

  const belongsToControl = ({key, target}) => {
    if (key === " ") return target.matches(BOXES) || (hasTabbed && target.matches("button, input:not([type=range]), summary"));
    if (!key.startsWith("Arrow")) return false;
    return target.matches(`${BOXES}, ${SLIDERS}`) || (hasTabbed && target.closest("[role=radiogroup]"));
  };

  const hear = event => {
    hasTabbed ||= event.key === "Tab";
    const toggle = document.querySelector(".st-key-presenting input:checked");
    const isOurs = (event.key in STEPS || event.key === "Escape") && !(event.altKey || event.ctrlKey || event.metaKey);
    if (!toggle || !isOurs || document.querySelector(OPEN) || belongsToControl(event)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "keyup") return;
    if (event.key === "Escape") return event.repeat || toggle.click();
    for (const each of document.querySelectorAll(".player")) each.player?.step(STEPS[event.key]);
  };
  for (const type of ["keydown", "keyup"]) addEventListener(type, hear, true);
}

// The presenter's keys. They are heard first, or Space would also press whatever was clicked last.
if (!window.hearsPresenter) {
  window.hearsPresenter = true;
  const STEPS = {ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1};
  const hear = event => {
    const toggle = document.querySelector(".st-key-presenting input:checked");
    const isTyping = event.target.matches("textarea, input[type=text], input[type=number], [role=combobox]");
    const isBusy = isTyping || document.querySelector("[data-testid=stPopoverBody], [role=dialog]");
    const isOurs = event.key in STEPS || event.key === "Escape";
    if (!toggle || isBusy || !isOurs || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "keyup") return;
    if (event.key === "Escape") return toggle.click();
    for (const each of document.querySelectorAll(".player")) each.player?.step(STEPS[event.key]);
  };
  for (const type of ["keydown", "keyup"]) addEventListener(type, hear, true);
}

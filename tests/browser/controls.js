// The controls in sight, from the sidebar down to the row of tabs. A fold, a menu or a tab counts as one.
() => {
  const KINDS = [
    "Button", "DownloadButton", "Popover", "Expander", "Selectbox", "MultiSelect", "Slider", "Radio", "Checkbox",
    "NumberInput", "TextInput", "TextArea", "ButtonGroup",
  ];
  const signs = [...KINDS.map(kind => `[data-testid=st${kind}]`), "[role=tab]"].join();
  return [...document.querySelectorAll(signs)]
    .filter(each => each.checkVisibility() && !each.closest("[role=tabpanel], .st-key-scenario"))
    .map(each => each.innerText.split("\n")[0]);
}

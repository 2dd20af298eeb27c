// The tabs stand at the foot of the screen, so a click on one brings what it opens into sight.
if (!window.followsTabs) {
  window.followsTabs = true;
  addEventListener("click", event => {
    const row = event.target.closest?.(".st-key-tabs [role=tablist]");
    if (row && row.getBoundingClientRect().top > innerHeight / 2) {
      setTimeout(() => row.scrollIntoView({block: "start"}));
    }
  });
}

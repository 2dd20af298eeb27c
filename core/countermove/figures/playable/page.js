// Shows the card for where the sliders stand and the plan that is chosen. Joined after the player's script.

const one = selector => document.querySelector(selector);
const sliders = [...document.querySelectorAll(".slider input")], plans = [...document.querySelectorAll(".plans input")];

async function unpacked() {
  const bytes = Uint8Array.from(atob(one("#packed").textContent), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function showCard(card) {
  one("h1").textContent = card.sentence;
  for (const name of ["status", "caption", "standing"]) one(`#${name}`).textContent = card[name];
  const figure = ({label, value, help}) => Object.assign(made("div", "", made("dt", label), made("dd", value)), {title: help});
  one("dl").replaceChildren(...card.figures.map(figure));
  one("#assumptions").replaceChildren(...card.assumptions.map(line => made("li", line)));
  // With no picture, the status has the room to say why.
  one("#blank").textContent = card.status;
  one("#blank").hidden = card.picture.length > 0;
  one("#picture").hidden = one("#status").hidden = !card.picture.length;
}

unpacked().then(({parts, positions}) => {
  const player = new Player(one("#picture"));
  const show = () => {
    const cards = positions[sliders.reduce((at, slider) => at * (Number(slider.max) + 1) + slider.valueAsNumber, 0)];
    const chosen = Math.max(0, plans.findIndex(plan => plan.checked));
    for (const slider of sliders) {
      const value = JSON.parse(slider.dataset.values)[slider.value];
      slider.setAttribute("aria-valuetext", value);
      slider.previousElementSibling.textContent = value;
    }
    plans.forEach((plan, at) => { plan.parentElement.querySelector("b").textContent = cards[at].worth || "–"; });
    one("form button").disabled = !chosen && sliders.every(slider => slider.value === slider.defaultValue);
    const wasBlank = one("#picture").hidden;
    showCard(cards[chosen]);
    const [replay, ...data] = cards[chosen].picture.map(at => parts[at]);
    if (replay) player.show(JSON.stringify({...replay, ground: {...replay.ground, data}}), {name: "picture"});
    // The player does not draw while it is hidden, nor again for the picture that it already has.
    if (replay && wasBlank) player.draw();
  };
  one("form").oninput = show;
  // The controls are reset only after the event. The button is then disabled, and passes the focus on.
  one("form").onreset = () => setTimeout(() => { show(); sliders[0].focus(); });
  show();
}, () => { one("#blank").textContent = "This browser is too old for the picture and the sliders. Open the file in a newer one."; });

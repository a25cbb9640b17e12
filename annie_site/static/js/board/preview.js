// On every affiliate: the score of the family in hand, as it is and adjusted, whether it fits, and what is unmet.
import { page, send } from "./requests.js";
import { getMoment } from "./state.js";

let shown = { url: null, moment: null };

export async function showPreview(tile) {
  const wanted = { url: tile ? `${tile.dataset.url}preview/` : null, moment: getMoment().moment };
  if (wanted.url === shown.url && wanted.moment === shown.moment) return;
  if (wanted.url !== shown.url) fill({});
  shown = wanted;
  if (!tile) return;
  const text = await send("get", wanted.url);
  if (shown !== wanted) return;
  if (text === null) shown = { url: null, moment: null };
  fill(JSON.parse(text ?? "{}"));
  page.dispatchEvent(new Event("board:previewed"));
}

function fill(options) {
  for (const affiliate of page.querySelectorAll(".affiliate")) {
    const slot = affiliate.querySelector(".preview");
    const option = options[affiliate.dataset.place];
    slot.hidden = !option;
    if (!option) continue;
    slot.dataset.fits = option.fits;
    slot.title = option.brief;
    slot.replaceChildren(
      make("b", option.fits ? "✓ Fits" : "✕ Does not fit"),
      make("b", option.score ? `${option.score} (${option.change})` : "no score"),
      make("span", option.brief),
    );
    if (option.adjusted) slot.append(make("span", `adjusted ${option.adjusted}`));
  }
}

function make(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

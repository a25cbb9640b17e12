// Search and filters hide tiles. They never leave the page, so they leave no trace.
import { page } from "./requests.js";

const controls = page.querySelector(".board-filters");
const search = document.getElementById("board-search");
const matches = document.getElementById("board-matches");

const simplify = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function describe(tile) {
  const parts = tile.querySelectorAll(":scope > .face :is(.expander, .origin, .tags > *)");
  const place = tile.closest("[data-place]").querySelector("h2");
  return simplify([...parts, place].map((part) => part.textContent).join(" "));
}

function apply() {
  const words = simplify(search.value).split(/\s+/).filter(Boolean);
  const classes = [...controls.querySelectorAll(":checked")].map((box) => box.value);
  const tiles = [...page.querySelectorAll(".tile")];
  for (const tile of tiles) {
    const text = words.length ? describe(tile) : "";
    tile.hidden = !(
      classes.every((name) => tile.classList.contains(name)) &&
      words.every((word) => text.includes(word))
    );
  }
  const shown = tiles.filter((tile) => !tile.hidden);
  const count = words.length || classes.length ? `${shown.length} of ${tiles.length} families` : "";
  if (matches.textContent !== count) matches.textContent = count;
  controls.hidden = tiles.length === 0;
  return count ? shown : [];
}

controls.addEventListener("input", () => apply()[0]?.scrollIntoView({ block: "nearest" }));
page.addEventListener("board:painted", apply);

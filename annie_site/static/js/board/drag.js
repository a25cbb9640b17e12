// SortableJS draws the tile under the pointer. It never rearranges the page: the place
// under the pointer, header included, is the target, and a drop anywhere else changes nothing.
import { showAlert } from "../alerts.js";
import { previewSelected } from "./panels.js";
import { page, send } from "./requests.js";
import { scrollAtEdges } from "./scrolling.js";
import { holdTiles } from "./state.js";

let drag = null;

const OPTIONS = {
  draggable: ".tile.movable",
  handle: ".face",
  filter: ".icon, .saving",
  preventOnFilter: false,
  group: { name: "families", pull: false, put: false },
  sort: false,
  forceFallback: true,
  fallbackOnBody: true,
  fallbackTolerance: 5,
  fallbackClass: "in-hand",
  ghostClass: "dragged",
  delay: 200,
  delayOnTouchOnly: true,
  scroll: false, // Its own scrolling can miss a quick pointer's last position.
  onMove: () => false,
  onStart: ({ item }) => {
    drag.started = true;
    item.classList.add("dragged");
    previewSelected();
    const own = drag;
    scrollAtEdges(() => (drag === own && !drag.cancelled ? (drag.pointer ?? []) : null));
  },
  onChoose: ({ item }) => {
    drag = { version: item.dataset.version, release: holdTiles(), target: null };
  },
  onUnchoose: ({ item }) => {
    const ended = drag;
    aimAt(null);
    drag = null;
    // After SortableJS has tidied up.
    if (ended) setTimeout(() => drop(item, ended).finally(ended.release));
  },
};

function aimAt(place) {
  page.querySelector("[data-aimed]")?.removeAttribute("data-aimed");
  place?.setAttribute("data-aimed", "");
  // The tile in hand covers the preview beneath it, so it carries a copy.
  const preview = place?.querySelector(".preview:not([hidden])")?.cloneNode(true);
  Sortable.ghost?.querySelector(".preview")?.remove();
  if (!preview) return;
  preview.removeAttribute("id");
  preview.querySelector("span").prepend(`${place.querySelector("h2").textContent}: `);
  Sortable.ghost?.append(preview);
}

function track() {
  if (!drag?.started || !drag.pointer) return;
  const under = document.elementFromPoint(...drag.pointer);
  drag.target = drag.cancelled ? null : under?.closest("[data-place]");
  aimAt(drag.target);
}

async function drop(tile, { target, version }) {
  tile.classList.remove("dragged");
  if (!target || target.contains(tile)) return;
  tile.classList.add("saving");
  target.querySelector(".families").append(tile);
  await send("post", `${tile.dataset.url}move/`, { version, affiliate: target.dataset.place });
  // Whatever the answer was, releasing the tiles now draws the board as the server has it.
  tile.classList.remove("saving");
}

function attach() {
  for (const list of page.querySelectorAll(".families")) {
    if (!Sortable.get(list)) Sortable.create(list, OPTIONS);
  }
}

// Captured, so that the last position is known before SortableJS ends the drag.
for (const type of ["pointermove", "pointerup"]) {
  const follow = ({ clientX, clientY }) => {
    if (drag) drag.pointer = [clientX, clientY];
    track();
  };
  document.addEventListener(type, follow, true);
}
document.addEventListener("scroll", track, true);

function cancel() {
  if (drag) drag.cancelled = true;
  track();
}
document.addEventListener("pointercancel", cancel, true);
document.addEventListener("keydown", ({ key }) => key === "Escape" && cancel());

// A locked tile does not budge, so say why.
page.addEventListener("pointerdown", ({ target, clientX, clientY }) => {
  if (!target.closest(".tile.locked > .face") || !page.querySelector("#optimize")) return;
  const explain = (up) => {
    if (Math.hypot(up.clientX - clientX, up.clientY - clientY) > 40) {
      showAlert("refusal", "That family is locked. Unlock it to move it.", "warning");
    }
  };
  document.addEventListener("pointerup", explain, { once: true });
});

page.addEventListener("board:previewed", track);
page.addEventListener("board:painted", attach);
attach();

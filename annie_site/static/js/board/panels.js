// Expanding a family or an affiliate. The family expanded last is the selected one.
import { morph } from "./morph.js";
import { showPreview } from "./preview.js";
import { page, send } from "./requests.js";
import { getMoment } from "./state.js";

const loadedAt = new WeakMap();

const findPanel = (owner) => owner.querySelector(":scope > .panel");
const findSelected = () => page.querySelector(".tile[data-selected]");
const getRevision = () => getMoment().moment.split("-")[0];

async function load(owner) {
  const panel = findPanel(owner);
  const revision = getRevision();
  loadedAt.set(panel, revision);
  const html = await send("get", owner.dataset.url);
  if (loadedAt.get(panel) !== revision) return;
  if (html === null) {
    loadedAt.delete(panel);
    if (!panel.children.length) toggle(owner, false);
  } else {
    morph(panel, html, "innerHTML");
  }
}

function toggle(owner, open) {
  const panel = findPanel(owner);
  owner.querySelector(".expander").ariaExpanded = String(open);
  panel.hidden = !open;
  if (open) load(owner);
  else panel.replaceChildren();
  if (owner.matches(".tile") && (open || owner === findSelected())) {
    findSelected()?.removeAttribute("data-selected");
    owner.toggleAttribute("data-selected", open);
    previewSelected();
  }
}

export function previewSelected() {
  showPreview(page.querySelector(".tile.dragged") ?? findSelected());
}

page.addEventListener("click", ({ target }) => {
  const face = target.closest(".face");
  if (!face || target.closest("button:not(.expander)")) return;
  const owner = face.parentElement;
  toggle(owner, findPanel(owner).hidden);
});

page.addEventListener("keydown", ({ key, target }) => {
  const owner = target.closest(".tile, .affiliate");
  if (key !== "Escape" || !owner || findPanel(owner).hidden) return;
  owner.querySelector(".expander").focus();
  toggle(owner, false);
});

page.addEventListener("board:painted", () => {
  for (const panel of page.querySelectorAll(".panel:not([hidden])")) {
    if (loadedAt.get(panel) !== getRevision()) load(panel.parentElement);
  }
  previewSelected();
});

// The small pop-ups of the toolbar close like menus.
function closePopups(except) {
  for (const popup of page.querySelectorAll(".popup[open]")) {
    if (popup === except) continue;
    if (popup.contains(document.activeElement)) popup.firstElementChild.focus();
    popup.open = false;
  }
}
document.addEventListener("click", ({ target }) => closePopups(target.closest(".popup")));
document.addEventListener("keydown", ({ key }) => key === "Escape" && closePopups());

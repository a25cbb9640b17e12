// Pointing at a cross-reference marker, or focusing it, outlines what it links.
import { page } from "./requests.js";

function highlight() {
  const marker = page.querySelector(".link-marker:hover") ?? page.querySelector(".link-marker:focus");
  const ids = marker?.dataset.highlights.split(" ") ?? [];
  for (const element of page.querySelectorAll("[data-highlighted]")) {
    element.removeAttribute("data-highlighted");
  }
  for (const id of ids) document.getElementById(id)?.setAttribute("data-highlighted", "");
}

for (const type of ["pointerover", "focusin", "focusout", "board:painted"]) {
  page.addEventListener(type, highlight);
}

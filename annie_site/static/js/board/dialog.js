import { page } from "./requests.js";

const dialog = document.getElementById("dialog");

page.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (detail.target !== dialog) return;
  if (!dialog.open) dialog.showModal();
  const first = ["[aria-invalid]", "input:not([type=hidden]), select, textarea", "tbody button", "button"];
  first.map((selector) => dialog.querySelector(selector)).find(Boolean)?.focus({ preventScroll: true });
});

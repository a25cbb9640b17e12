export const page = document.getElementById("board-page");

// Resolves to the answer's text, or to null after a failure, which site.js has then shown.
export async function send(verb, url, values) {
  // An element of its own, so that requests neither queue nor vanish with a tile.
  const source = page.appendChild(document.createElement("template"));
  let text = null;
  source.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (!detail.isError) text = detail.xhr.responseText;
    if (!detail.xhr.getResponseHeader("HX-Retarget")) detail.shouldSwap = false;
  });
  await htmx.ajax(verb, url, { source, values }).catch(() => {});
  source.remove();
  return text;
}

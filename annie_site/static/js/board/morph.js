// Bringing an element up to date without losing what the person has open, hidden or focused.

const OWNED_BY_THE_PAGE = new Set(["aria-expanded", "open", "data-highlighted", "data-selected"]);
const FILLED_BY_THE_PAGE = ".panel, .preview";

export function morph(element, content, morphStyle = "outerHTML") {
  const focused = document.activeElement;
  const owner = focused.closest(".tile, .affiliate, #board-toolbar");
  Idiomorph.morph(element, content, {
    morphStyle,
    callbacks: {
      beforeNodeMorphed: (old, fresh) =>
        !(old instanceof Element) ||
        !(old.matches(FILLED_BY_THE_PAGE) || (old.dataset.stamp ?? NaN) === fresh.dataset.stamp),
      beforeAttributeUpdated: (name, node) =>
        !OWNED_BY_THE_PAGE.has(name) && !(name === "hidden" && node.matches(".tile")),
    },
  });
  htmx.process(element);
  if (document.activeElement !== focused) {
    const heir = focused.isConnected ? focused : owner?.querySelector(".expander, #optimize");
    heir?.focus({ preventScroll: true });
  }
}

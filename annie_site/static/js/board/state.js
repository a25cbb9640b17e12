// The newest board that the server has sent, and when it may be shown.
import { clearAlert, showAlert } from "../alerts.js";
import { morph } from "./morph.js";
import { page } from "./requests.js";

const saved = document.getElementById("board-saved");
let newest = {
  toolbar: document.getElementById("board-toolbar").cloneNode(true),
  tiles: document.getElementById("board-tiles").cloneNode(true),
};
let holds = 0;

export function getMoment() {
  const { moment, busy } = newest.toolbar.dataset;
  return { moment, busy: busy !== undefined };
}

// While a tile is in the hand or being saved, the tiles stay still. Returns the release.
export function holdTiles() {
  holds += 1;
  return () => {
    holds -= 1;
    paint();
  };
}

function paint() {
  morph(document.getElementById("board-toolbar"), newest.toolbar.cloneNode(true));
  if (holds === 0) morph(document.getElementById("board-tiles"), newest.tiles.cloneNode(true));
  page.dispatchEvent(new Event("board:painted"));
}

function receive(html) {
  const answer = new DOMParser().parseFromString(html, "text/html");
  const toolbar = answer.getElementById("board-toolbar");
  const before = newest.toolbar.dataset;
  const { saved: summary, refusal } = answer.getElementById("outcome").dataset;
  // Answers can overtake each other.
  const isNewest = Number(toolbar.dataset.revision) >= Number(before.revision);
  if (isNewest) {
    newest = { toolbar, tiles: answer.getElementById("board-tiles") };
    paint();
  }
  if (refusal) {
    showAlert("refusal", `Not saved. ${refusal}`);
    say("Not saved.");
  } else if (summary) {
    clearAlert("refusal");
    say(`Saved: you ${summary}.`, { withTotal: true });
  } else if (isNewest && toolbar.dataset.change !== before.change && toolbar.dataset.news) {
    say(`${toolbar.dataset.news}.`, { withTotal: true });
  }
}

function say(text, { withTotal = false } = {}) {
  const total = withTotal && document.getElementById("expected")?.textContent;
  const spoken = document.createElement("span");
  spoken.className = "visually-hidden";
  spoken.textContent = total ? ` ${total} expected to find work.` : "";
  saved.replaceChildren(text, spoken);
  saved.title = text;
}

page.addEventListener("htmx:beforeRequest", ({ detail }) => {
  if (detail.requestConfig.verb !== "get") say("Saving…");
});

page.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const isChange = detail.requestConfig.verb !== "get";
  if (isChange) say("");
  if (detail.xhr.getResponseHeader("Annie-Board") === null) return;
  detail.shouldSwap = false;
  if (isChange) detail.requestConfig.elt.closest("dialog")?.close();
  receive(detail.xhr.responseText);
  // Follow one's own move, so that the focus stays in sight.
  if (isChange && document.activeElement.closest(".tile") && holds === 0) {
    document.activeElement.scrollIntoView({ block: "nearest" });
  }
});

page.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.requestConfig.verb !== "get" && !detail.successful) say("Not saved.");
});

// Messages that stay until they are dismissed or put right. One per key.

export function showAlert(key, text, level = "error") {
  if (findAlert(key)?.firstChild.textContent === text) return;
  clearAlert(key);
  const notice = document.createElement("div");
  notice.className = `notice ${level}`;
  notice.dataset.key = key;
  const words = document.createElement("span");
  words.textContent = text;
  const dismiss = document.createElement("button");
  dismiss.className = "link";
  dismiss.textContent = "Dismiss";
  dismiss.addEventListener("click", () => notice.remove());
  notice.append(words, dismiss);
  // Behind an open dialog, it could be neither read nor dismissed.
  const dialog = document.querySelector("dialog[open]");
  if (dialog) notice.role = "alert";
  (dialog ?? document.getElementById("alerts")).append(notice);
}

export function clearAlert(key) {
  findAlert(key)?.remove();
}

function findAlert(key) {
  return document.querySelector(`:is(#alerts, dialog[open]) > [data-key="${key}"]`);
}

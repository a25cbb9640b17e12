// What every page needs. htmx ignores failed requests, so they are made visible here.
import { clearAlert, showAlert } from "./alerts.js";

function explain(xhr) {
  if (xhr.status === 0) return "Annie cannot be reached. Check your connection.";
  if (xhr.status === 401) return "You have been signed out. Sign in again.";
  if (xhr.status === 403) return "That is not allowed, or the page has expired. Reload it.";
  if (xhr.status === 404) return "That no longer exists. Reload the page.";
  if (xhr.status === 503) return "Annie cannot reach or save its data. If this goes on, tell whoever runs Annie.";
  return "Something went wrong in Annie.";
}

function describeLoss(xhr) {
  // With no answer at all, the change may have arrived even so.
  const unanswered = xhr.status === 0 || xhr.status >= 502;
  return unanswered ? "Your change may not have been saved. " : "Your change was not saved. ";
}

// A second click while the first is on its way does nothing, unless hx-sync says otherwise.
document.addEventListener("htmx:confirm", (event) => {
  const busy = '.htmx-request:not([hx-sync]), [aria-disabled="true"]';
  if (event.detail.elt.matches(busy)) event.preventDefault();
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const isChange = detail.requestConfig.verb !== "get" && !detail.elt.matches('[role="search"]');
  const key = isChange ? "change" : "connection";
  if (detail.successful) clearAlert(key);
  else showAlert(key, `${isChange ? describeLoss(detail.xhr) : ""}${explain(detail.xhr)}`);
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
  target.closest("[data-close]")?.closest("dialog").close();
});

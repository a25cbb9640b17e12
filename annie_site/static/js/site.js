// What every page needs. htmx ignores failed requests, so they are made visible here.
import { clearAlert, showAlert } from "./alerts.js";

function explain(xhr) {
  if (xhr.status === 0) return "Annie cannot be reached. Check your connection.";
  if (xhr.status === 401) return "You have been signed out. Sign in again.";
  if (xhr.status === 403) return "That is not allowed, or the page has expired. Reload it.";
  if (xhr.status === 404) return "That no longer exists. Reload the page.";
  return "Something went wrong in Annie.";
}

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const isChange = detail.requestConfig.verb !== "get";
  const key = isChange ? "change" : "connection";
  if (detail.successful) clearAlert(key);
  else showAlert(key, `${isChange ? "Your change was not saved. " : ""}${explain(detail.xhr)}`);
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
  target.closest("[data-close]")?.closest("dialog").close();
});

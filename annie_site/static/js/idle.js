// Warns before an idle session ends, and clears the screen when it has.
// The server keeps the one clock, so every tab asks it before acting.

const WARNING_MS = 120_000;
const ASK_EVERY_MS = 30_000;
const ASK_WHILE_WARNING_MS = 3_000;
const RENEW_EVERY_MS = 60_000;
const PATIENCE_MS = 5_000;

async function askServer(url, options) {
  try {
    const response = await fetch(url, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

function watchSession(dialog) {
  const { secondsLeft, mark, csrf, sessionUrl, signInUrl } = dialog.dataset;
  const failure = dialog.querySelector(".notice");
  // Dates rather than timers, which stand still while a laptop sleeps.
  let deadline = Date.now() + secondsLeft * 1000;
  let askedAt = Date.now();
  let renewedAt = Date.now();
  let asking = false;
  let ended = false;

  function leave() {
    ended = true;
    // First, since the next page may be slow to come, or never.
    document.title = "Signed out · Annie";
    document.body.textContent = "Your session has ended.";
    document.documentElement.classList.remove("idle-check");
    const next = location.pathname + location.search;
    location.replace(`${signInUrl}?${new URLSearchParams({ next, ended: "session" })}`);
  }

  async function ask(options) {
    asking = true;
    askedAt = Date.now();
    const session = await askServer(sessionUrl, options);
    asking = false;
    if (ended) return true;
    if (session) deadline = Date.now() + session.seconds_left * 1000;
    if (session ? session.mark !== mark : Date.now() >= deadline) leave();
    else show();
    return Boolean(session);
  }

  async function renew() {
    renewedAt = Date.now();
    failure.hidden = await ask({ method: "POST", headers: { "X-CSRFToken": csrf } });
  }

  function show() {
    const left = deadline - Date.now();
    document.documentElement.classList.toggle("idle-check", left <= 0);
    if (left > WARNING_MS) {
      failure.hidden = true;
      dialog.close();
      return;
    }
    countDown(left);
    if (!dialog.open) dialog.showModal();
  }

  function countDown(left) {
    const seconds = Math.max(0, Math.ceil(left / 1000));
    const words = `${seconds} second${seconds === 1 ? "" : "s"}`;
    dialog.querySelector("[role=timer]").textContent = words;
  }

  function tick() {
    if (ended) return;
    const left = deadline - Date.now();
    if (left <= 0) document.documentElement.classList.add("idle-check");
    if (dialog.open) countDown(left);
    const pause = left <= 0 ? 0 : left <= WARNING_MS ? ASK_WHILE_WARNING_MS : ASK_EVERY_MS;
    if (!asking && Date.now() - askedAt >= pause) ask();
  }

  // Reading and typing are activity too, though they send nothing.
  function noteInput() {
    if (!ended && !dialog.open && Date.now() - renewedAt >= RENEW_EVERY_MS) renew();
  }

  setInterval(tick, 1000);
  for (const type of ["keydown", "pointerdown", "wheel"]) {
    document.addEventListener(type, noteInput, { capture: true, passive: true });
  }
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    askedAt = 0;
    tick();
  });
  // Some browsers keep a page for the Back button in spite of no-store.
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    document.documentElement.classList.add("idle-check");
    ask();
  });
  dialog.querySelector("button").addEventListener("click", renew);
  dialog.addEventListener("cancel", renew); // Escape.
}

// Once one tab has signed in again, the others return to their pages by themselves.
function resumeWhenSignedIn({ sessionUrl }) {
  document.addEventListener("visibilitychange", async () => {
    if (!document.hidden && (await askServer(sessionUrl))?.mark) location.replace(location.href);
  });
}

const warning = document.getElementById("idle-warning");
const signIn = document.querySelector("button[data-session-url]");
if (warning) watchSession(warning);
else if (signIn) resumeWhenSignedIn(signIn.dataset);

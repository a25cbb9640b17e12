// Colleagues' changes, and the progress of a job. A failed request never ends the loop.
import { page, send } from "./requests.js";
import { getMoment } from "./state.js";

const QUIET_MS = 1500;
const BUSY_MS = 200;
let lastAnswer = performance.now();

async function tick() {
  const { moment, busy } = getMoment();
  try {
    if (performance.now() - lastAnswer >= (busy ? BUSY_MS : QUIET_MS)) {
      await send("get", page.dataset.poll, { moment });
      lastAnswer = performance.now();
    }
  } finally {
    setTimeout(tick, 100);
  }
}

tick();

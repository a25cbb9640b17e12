// Scrolling the tray, the affiliates or the page while the pointer is held at an edge, or beyond it.
import { page } from "./requests.js";

const EDGE_PX = 60;
const FASTEST_PX_PER_MS = 1.2;
const LONGEST_FRAME_MS = 100;

// Until `findPointer` gives null.
export function scrollAtEdges(findPointer, before = performance.now()) {
  requestAnimationFrame((now) => {
    const pointer = findPointer();
    if (!pointer) return;
    scroll(pointer, Math.min(Math.max(now - before, 0), LONGEST_FRAME_MS));
    scrollAtEdges(findPointer, now);
  });
}

function scroll([x, y], milliseconds) {
  const pane = [...page.querySelectorAll(".tray, .affiliates")].find((each) => {
    const { left, right } = each.getBoundingClientRect();
    return left <= x && x <= right && each.scrollHeight > each.clientHeight + 1;
  });
  const { top, bottom } = pane?.getBoundingClientRect() ?? { top: 0, bottom: innerHeight };
  const depth = (distance) => Math.min(Math.max(1 - distance / EDGE_PX, 0), 1);
  const speed = (depth(bottom - y) - depth(y - top)) * FASTEST_PX_PER_MS;
  if (speed) (pane ?? window).scrollBy(0, speed * milliseconds);
}

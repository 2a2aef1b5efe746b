// Keeps the parts of a page marked `data-live` up to date, by fetching the page again.

import { get, isOpen } from "./api.js";
import { localTimes } from "./dom.js";

const FOCUSABLE = "a[href], button, input, select, textarea, summary";
const shown = new WeakMap();
let turn = 0;

// A button that is replaced between the press and the release gets no click.
const LONGEST_PRESS_MS = 2000;
let released;
addEventListener("pointerdown", () => {
  released = new Promise((resolve) => {
    addEventListener("pointerup", () => setTimeout(resolve), { once: true, capture: true });
    setTimeout(resolve, LONGEST_PRESS_MS);
  });
}, true);

/** Without `force`, a region in which someone is filling in a field is left until they are done.
 *  Gives false if the page could not be fetched. */
export async function refresh({ force = false } = {}) {
  if (!document.querySelector("[data-live]")) return;
  const mine = ++turn;
  const html = await get(location.href).catch(() => null);
  if (html === null) return false;
  await released;
  if (mine !== turn) return;
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (!fresh || fresh.innerHTML === shown.get(region)) continue;
    if (!force && inUse(region)) region.addEventListener("focusout", later, { once: true });
    else swap(region, fresh);
  }
  watchJobs();
}

const later = () => setTimeout(refresh, 300);

function inUse(region) {
  const typing = region.contains(document.activeElement) && document.activeElement.matches("input, select, textarea");
  return typing || [...region.querySelectorAll("[type=checkbox]")].some((box) => box.checked !== box.defaultChecked);
}

function swap(region, fresh) {
  const focused = [...region.querySelectorAll(FOCUSABLE)].indexOf(document.activeElement);
  const open = [...region.querySelectorAll("details:not(.menu)")].map((details) => details.open);
  shown.set(region, fresh.innerHTML);
  region.replaceChildren(...fresh.childNodes);
  region.querySelectorAll("details:not(.menu)").forEach((details, i) => (details.open = open[i] ?? details.open));
  localTimes(region);
  region.querySelectorAll(FOCUSABLE)[focused]?.focus({ preventScroll: true });
  region.dispatchEvent(new Event("refreshed", { bubbles: true }));
}

let timer;

/** Follow each job that the page shows as unfinished, and show its result when it ends. */
export function watchJobs() {
  clearTimeout(timer);
  const waiting = [...document.querySelectorAll("[data-job]")];
  if (!waiting.length) return;
  timer = setTimeout(async () => {
    for (const notice of waiting) {
      const job = await get(notice.dataset.job).catch(() => null);
      if (job?.finished && !isOpen(job)) await refresh({ force: true });
      else if (job?.state === "running") notice.firstElementChild.textContent = "Working…";
      if (job?.progress) notice.querySelector("progress").value = job.progress;
    }
    watchJobs();
  }, 250);
}

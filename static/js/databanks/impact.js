// Shows a keeper how the studies would move, before a change is saved.
//
// A form with data-impact="edit" is first sent as a trial; sending it again saves.
// With "delete" or "accept" the trial starts as the dialog opens.

import { call, get, isOpen } from "../api.js";
import { el, fill, localTimes } from "../dom.js";
import { clearErrors, showErrors, values } from "../forms.js";

const PAUSE_MS = 250;
const button = (form) => form.querySelector("footer .primary");
const databankOf = (form) => form.dataset.api.match(/databanks\/\d+\//)[0];

/** A section that follows a job to its end, unless it is taken off the page. */
export function effect(form, job) {
  const body = el("div", { role: "status" }, el("p", { class: "notice" }, "Working out the effect on studies…"));
  const follow = async () => {
    if (!body.isConnected || !form.closest("dialog").open) return;
    const html = await get(`/${databankOf(form)}impact/${job}/`).catch(() => "");
    const fresh = new DOMParser().parseFromString(html, "text/html").getElementById("impact");
    if (!fresh?.dataset.state || isOpen(fresh.dataset)) return setTimeout(follow, PAUSE_MS);
    // Trying again is done by changing the form, not by running the old job.
    fresh.querySelector("button")?.remove();
    localTimes(fill(body, el("div", { class: "stack tight" }, [...fresh.childNodes])));
    body.parentElement.scrollIntoView({ block: "start" });
  };
  setTimeout(follow, PAUSE_MS);
  return el("section", { class: "stack tight", "data-effect": true }, el("h3", {}, "Effect on studies"), body);
}

function trial(form) {
  const { set, proposal, version, ...changes } = values(form);
  if (form.dataset.impact === "accept") return { proposal };
  return form.dataset.impact === "delete" ? { set, delete: true } : { set: set || null, changes };
}

/** Whether any study is linked. If so, the effect is shown. */
async function tryOut(form) {
  const asked = JSON.stringify(trial(form));
  const job = await call("POST", `/api/v1/${databankOf(form)}impact/`, JSON.parse(asked));
  clearErrors(form);
  if (asked !== JSON.stringify(trial(form))) return true;
  form.querySelector("[data-effect]")?.remove();
  const section = job.linked ? effect(form, job.id) : el("p", { "data-effect": true, class: "hint" }, "No study is linked to this databank.");
  form.querySelector("footer").before(section);
  if (form.dataset.impact === "edit") fill(button(form), "Save");
  return job.linked > 0;
}

function forget(form) {
  form.querySelector("[data-effect]")?.remove();
  if (form.dataset.impact === "edit") fill(button(form), "See the effect");
}

addEventListener("opened", ({ target }) => {
  const form = target.querySelector("form[data-impact]");
  if (!form) return;
  forget(form);
  if (form.dataset.impact !== "edit") tryOut(form).catch((error) => showErrors(form, error));
});

addEventListener("input", ({ target }) => target.form?.dataset.impact === "edit" && forget(target.form));

addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.dataset.impact !== "edit" || form.querySelector("[data-effect]")) return;
  event.preventDefault();
  try {
    if (!(await tryOut(form))) form.requestSubmit();
  } catch (error) {
    showErrors(form, error);
  }
}, { capture: true });

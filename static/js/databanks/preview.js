// What an import would add, change and delete, and how the studies would move.

import { el } from "../dom.js";
import { effect } from "./impact.js";

const ROWS = 200;

function differences(fields) {
  const pair = ([title, before, after]) => [
    el("dt", {}, title),
    el("dd", {}, before && [el("del", {}, before), " → "], el("ins", {}, after || "none")),
  ];
  return el("dl", { class: "differences" }, fields.map(pair));
}

addEventListener("previewed", ({ target: form, detail: plan }) => {
  const all = ["changed", "deleted", "added"].flatMap((verb) => plan[verb].map((set) => ({ verb, ...set })));
  const rows = all.slice(0, ROWS).map(({ verb, name, fields }) =>
    el("tr", {}, el("td", { class: `verb ${verb}` }, verb), el("td", {}, name), el("td", {}, differences(fields))));
  if (all.length > ROWS) rows.push(el("tr", {}, el("td", { colspan: 3, class: "muted" }, `And ${all.length - ROWS} more.`)));
  const parts = [
    all.length > 0 && el("div", { class: "card flush listing", tabindex: 0 }, el("table", {}, el("tbody", {}, rows))),
    "version" in plan && el("input", { type: "hidden", name: "version", value: plan.version }),
    plan.impact && effect(form, plan.impact),
  ];
  form.querySelector("[data-previewed]").append(...parts.filter(Boolean));
});

// The databank has moved on, so the next press previews afresh.
addEventListener("refused", ({ target: form, detail: error }) => {
  if (error.status === 409 && "preview" in form.dataset) form.dispatchEvent(new Event("change", { bubbles: true }));
});

// A design case: the dialogs that edit its differences, and its comparison with another design.

import { JobPanel, MISSION_TIME, TIME_LIMIT } from "../analyses/job.js";
import { canEdit, workspace } from "../api.js";
import { $, count, el, fill, hint } from "../dom.js";
import { nameKey } from "../results.js";
import { comparison } from "./comparison.js";

const FOUND = 100;
const FIELDS = [{ name: "samples", label: "Samples", value: 10000 }, { name: "seed", label: "Seed", placeholder: "a new one" }, MISSION_TIME, TIME_LIMIT];

const id = $("about").dataset.case;
const choices = () => JSON.parse($("choices").dataset.json);
const targets = () => JSON.parse($("targets").textContent);
const panel = new JobPanel($("comparison"), { analysis: "compare-cases", fields: FIELDS, show: (result) => comparison(result, targets()) });
const compare = () => panel.about({ case: id, against: $("against").value }, { start: true });

function listLines() {
  const wanted = nameKey($("wanted").value);
  const starts = ([, text]) => Number(nameKey(text).replace(/^\(\w+\)/, "").startsWith(wanted));
  const found = choices().lines.filter(([, text]) => nameKey(text).includes(wanted)).sort((a, b) => starts(b) - starts(a));
  const button = (text, attributes) => el("button", { type: "button", class: "button small", "data-api": `${workspace}case-lines/`, ...attributes }, text);
  const row = ([line, base]) =>
    el(
      "tr",
      {},
      el("td", { class: "mono" }, base),
      el(
        "td",
        { class: "actions" },
        button("Change", { "data-open": "line", "data-fill": JSON.stringify({ line, base, text: base }), onclick: () => $("find").close() }),
        " ",
        button("Remove", { "data-body": JSON.stringify({ case: id, line, base }) }),
      ),
    );
  const more = found.length > FOUND && hint(`And ${count(found.length - FOUND, "more line")}. Type more to narrow them.`);
  fill($("found"), found.length ? el("table", {}, el("tbody", {}, found.slice(0, FOUND).map(row))) : hint("No line holds this, beside any that the case changes already."), more);
}

function setUpValue(form) {
  let numbers = [];
  const choose = () => {
    const { set = "", quantity = "", base } = numbers[$("number").value] ?? {};
    form.elements.set.value = set;
    form.elements.quantity.value = quantity;
    fill($("in-study"), numbers.length ? set && `In the study it is ${base}. The databank is not changed.` : "The study has no generic set with a value yet.");
  };
  $("value").addEventListener("opened", ({ detail: button }) => {
    const own = JSON.parse(button.dataset.fill ?? "{}");
    ({ numbers } = choices());
    const option = ({ set, quantity, words }, i) => el("option", { value: i, selected: set === own.set && quantity === own.quantity }, `${set}: ${words}`);
    fill($("number"), el("option", { value: "" }, "Choose…"), numbers.map(option));
    choose();
  });
  $("number").addEventListener("change", choose);
}

if (canEdit) {
  $("find").addEventListener("opened", listLines);
  $("wanted").addEventListener("input", listLines);
  $("find").addEventListener("submit", (event) => {
    event.preventDefault();
    $("found").querySelector("button")?.click();
  });
  $("line").addEventListener("opened", ({ target }) => {
    const { base, line } = target.firstElementChild.elements;
    base.closest(".field").hidden = !line.value;
  });
  // The field wraps a long equation, which is still one line.
  $("line").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || !event.target.matches("textarea")) return;
    event.preventDefault();
    event.target.form.requestSubmit();
  });
  setUpValue($("value").firstElementChild);
}
addEventListener("saved", ({ target }) => target.dataset.next || compare());
$("against").addEventListener("change", compare);
compare();

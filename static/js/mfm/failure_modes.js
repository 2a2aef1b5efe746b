// What some faults or maintenance actions would lose or weaken.

import { $, el, fill, hint } from "../dom.js";
import { markPaths } from "./paths.js";
import { badge, follow, headings, numbers, offer, picture, provenance } from "./plant.js";

const SHOWN = 200;
const chosen = new Map(new URLSearchParams(location.search).getAll("function").map((name) => [name, "fails"]));
const fields = $("choose").elements;
const named = () => [...chosen.keys()].map((name) => ["function", name]);
const ask = follow("failure-modes/", () => [...named(), ["from_log", $("from-log").checked]], show);
let functions = [];

const diagram = picture((shape) => functions.includes(shape?.id) && (fields.function.value = shape.id));
$("diagram").addEventListener("click", (event) => {
  const id = diagram.shapeAt(event)?.id;
  if (functions.includes(id)) choose(id, !chosen.has(id));
});
$("choose").addEventListener("submit", (event) => {
  event.preventDefault();
  if (fields.function.value) choose(fields.function.value, true);
});
$("from-log").addEventListener("change", ask);
showChosen();

function choose(name, isChosen) {
  if (isChosen) chosen.set(name, fields.action.value);
  else chosen.delete(name);
  history.replaceState(null, "", `?${new URLSearchParams(named())}`);
  showChosen();
  ask();
}

function showChosen() {
  const chip = ([name, action]) => el("button", { class: "button small", title: "Take it back", onclick: () => choose(name, false) }, `${name} ${action} ×`);
  fill($("chosen-faults"), [...chosen].map(chip));
}

function show(answer) {
  const { effects, marks, down, method } = answer;
  offer(fields.function, (functions = answer.functions));
  diagram.mark(markPaths(diagram, marks, effects.filter(({ condition }) => condition === "lost").map(({ path }) => path)));
  const rows = ({ name, condition, path, texts }) => [
    el("tr", { class: path.length > 1 && "explained" }, el("th", { scope: "row" }, name, " ", badge(condition)), numbers([texts[0], texts[2]])),
    path.length > 1 && el("tr", {}, el("td", { colspan: 3, class: "hint" }, path.join(" → "))),
  ];
  const table = (title, found) =>
    found.length > 0 && [
      el("table", {}, headings(title, "Before", `After, ${method}`), el("tbody", {}, found.slice(0, SHOWN).map(rows))),
      found.length > SHOWN && hint(`These are the nearest ${SHOWN} of ${found.length}.`),
    ];
  fill(
    $("effects"),
    down.length > 0 && el("p", { class: "notice" }, `Down already: ${down.join(", ")}.`),
    chosen.size === 0 && el("p", { class: "empty" }, "Nothing is chosen yet. Choose a function above."),
    table("Goal", effects.filter(({ kind }) => kind === "goal")),
    table("Function or network", effects.filter(({ kind }) => kind !== "goal")),
    provenance(answer),
  );
}

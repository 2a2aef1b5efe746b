// The common cause page: the form for a group, and the effect of each.

import { get, workspace } from "../api.js";
import { $, count, el, fill, hint, toast } from "../dom.js";
import { figure, headline, percent } from "../figures.js";
import { nameKey } from "../results.js";
import { dataTable } from "../table.js";
import { JobPanel, MISSION_TIME, TIME_LIMIT } from "./job.js";
import { eventColumns, named } from "./parts.js";

const GREEK = "βγδεζηθικλμν";
// For each model: the label of each factor, given the number of members, and what they mean.
const MODELS = {
  "beta-factor": [() => ["β"], "The share of an item's failures that fail all the members. It is often between 0.02 and 0.1."],
  MGL: [
    (size) => Array.from({ length: size - 1 }, (_, i) => `${GREEK[i] ?? ""} (${i + 2} or more)`),
    "Each is the chance that a failure reaches that many members, given that it reaches one fewer. The last ones may be left empty.",
  ],
  "alpha-factor": [(size) => Array.from({ length: size }, (_, i) => `α${i + 1}`), "The share of all failure events that fail exactly that many members. The last ones may be left empty."],
  "phi-factor": [(size) => Array.from({ length: size }, (_, i) => `φ${i + 1}`), "The share of one member's failures that involve exactly that many members. They add up to 1."],
};

function effects(result) {
  const ratio = (row) => (headline(row.without).value > 0 && headline(row.with).value !== undefined ? headline(row.with).value / headline(row.without).value : null);
  const change = (row) => {
    const by = ratio(row);
    return by === null ? "–" : by >= 2 ? `× ${figure(by)}` : Math.abs(by - 1) < 1e-4 ? "below 0.01%" : `${by > 1 ? "+" : "−"}${percent(Math.abs(by - 1))}`;
  };
  const side = (heading, key) => ({ heading, number: true, value: (row) => headline(row[key]).value ?? headline(row[key]).text, show: (row) => headline(row[key]).text });
  const method = (row) => [...new Set([row.without, row.with].map((entry) => headline(entry).method))].join(", ");
  const columns = [
    { heading: "Group", value: (row) => row.group },
    ...eventColumns(result, "Top event or sequence"),
    side("If independent", "without"),
    side("With the group", "with"),
    { heading: "Change", value: ratio, show: change, number: true },
    { heading: "Method", value: method, show: (row) => el("span", { class: "method" }, method(row)) },
  ];
  if (!result.effects.length) return el("p", { class: "notice" }, "No top event that has a figure rests on a group.");
  const note = "Each row takes one group away and leaves the others. All figures are probabilities.";
  return dataTable({ name: "Effect of common cause", columns, rows: result.effects, note });
}

const panel = new JobPanel($("effect").lastElementChild, { analysis: "common-cause", fields: [MISSION_TIME, TIME_LIMIT], show: effects });

function showEffect({ start }) {
  $("effect").hidden = !$("groups").querySelector("table");
  if (!$("effect").hidden) panel.about({}, { start });
}
showEffect({ start: true });
let saved = false;
addEventListener("saved", () => (saved = true));
$("groups").addEventListener("refreshed", () => {
  showEffect({ start: saved });
  saved = false;
});

function setUpForm(form) {
  let found = { alike: [], words: {} };
  const members = () => [...$("members").querySelectorAll(":checked")].map((box) => box.value);
  const factors = () => [...$("factors").querySelectorAll("input")].map((input) => input.value.trim());

  function listMembers(chosen = []) {
    const keys = new Set(chosen.map(nameKey));
    const box = (name) => el("label", { class: "check" }, el("input", { type: "checkbox", value: name, checked: keys.has(nameKey(name)) }), named(found, name));
    const events = found.alike[$("alike").value]?.events ?? [];
    const known = new Set(events.map(nameKey));
    const all = [...chosen.filter((name) => !known.has(nameKey(name))), ...events];
    fill($("members"), all.length ? all.map(box) : hint("No two primary events share a generic set or a value yet."));
  }

  function listFactors(values = factors()) {
    const [labels, meaning] = MODELS[form.elements.model.value];
    const field = (label, i) => el("label", { class: "option" }, label, el("input", { value: values[i] ?? "", required: i === 0, autocomplete: "off" }));
    fill($("factors"), labels(Math.max(2, members().length)).map(field));
    fill($("factors-hint"), meaning);
  }

  form.parentElement.addEventListener("opened", async ({ detail: button }) => {
    const group = JSON.parse(button.dataset.group ?? '{"name": "", "version": 0, "model": "beta-factor", "members": [], "factors": []}');
    for (const name of ["name", "version", "model"]) form.elements[name].value = group[name];
    for (const id of ["alike", "members", "factors"]) fill($(id));
    found = (await get(`${workspace}common-cause/candidates/`).catch((error) => toast(error.message, "danger"))) ?? found;
    const holds = ({ events }) => events.some((name) => nameKey(name) === nameKey(group.members[0] ?? ""));
    fill($("alike"), found.alike.map((each, i) => el("option", { value: i, selected: holds(each) }, `${each.title}: ${count(each.events.length, "event")}`)));
    listMembers(group.members);
    listFactors(group.factors);
  });
  $("alike").addEventListener("change", () => listMembers());
  $("members").addEventListener("change", () => listFactors());
  form.elements.model.addEventListener("change", () => listFactors([]));
  form.addEventListener("submit", () => {
    const given = factors();
    form.dataset.body = JSON.stringify({ members: members(), factors: given.slice(0, given.findLastIndex(Boolean) + 1) });
  });
}

if ($("group")) setUpForm($("group").firstElementChild);

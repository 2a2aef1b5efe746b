// The event trees page: each tree's sequences as a table, and the form that edits a tree.

import { canEdit, get, workspace } from "../api.js";
import { $, el, fill } from "../dom.js";
import { headline } from "../figures.js";
import { showComputing } from "../results.js";
import { dataTable, figures } from "../table.js";
import { probability } from "./classic.js";
import { JobPanel } from "./job.js";

const PLAIN = ["works", "fails"];
const NEW = { name: "", initiator: "", per_year: "", version: 0, functions: [], paths: [{ branches: [], sequence: "S1" }] };

function showSequences() {
  const head = ({ figure }) => (figure ? headline(figure) : { text: "–", method: "no figure" });
  const columns = [
    { heading: "Sequence", value: (row) => row.sequence },
    { heading: "Probability, given the initiator", value: (row) => head(row).value ?? (row.figure && head(row).text), show: (row) => head(row).text, number: true },
    figures("Frequency per year", (row) => row.figure?.per_year),
    { heading: "Method", value: (row) => (head(row).method === "bounds" ? "bounds; a frequency is the upper one" : head(row).method) },
  ];
  for (const holder of document.querySelectorAll("[data-sequences]")) {
    fill(holder, dataTable({ name: `Sequences of ${holder.dataset.name}`, columns, rows: JSON.parse(holder.dataset.sequences) }));
  }
}

const tryLonger = () => alone.runLonger();
const alone = new JobPanel($("alone").lastElementChild, { ...probability, show: (result, job) => probability.show(result, job, { tryLonger }) });

$("trees").addEventListener("click", async ({ target }) => {
  const top = target.dataset.longer;
  if (!top) return;
  fill($("alone").firstElementChild, `${top} alone`);
  $("alone").hidden = false;
  $("alone").scrollIntoView();
  await alone.about({ top });
  if (canEdit) tryLonger();
});

class Editor {
  functions = [];
  paths = [];

  constructor(form) {
    form.parentElement.addEventListener("opened", ({ detail: button }) => {
      const tree = button.dataset.tree ? JSON.parse(button.dataset.tree) : structuredClone(NEW);
      for (const name of ["name", "initiator", "per_year", "version"]) form.elements[name].value = tree[name] ?? "";
      this.paths = tree.paths;
      // Branches that say more than works or fails, as imported ones do, are kept as written.
      const written = (i) => {
        const taken = [...new Set(tree.paths.map(({ branches }) => branches[i]))].filter(Boolean);
        return taken.every((branch) => PLAIN.includes(branch)) ? [] : taken;
      };
      this.functions = tree.functions.map((each, i) => ({ ...each, written: written(i), byChance: each.probability !== "" }));
      if (this.functions.length) this.draw();
      else this.addFunction();
    });
    $("add-function").addEventListener("click", () => {
      this.addFunction();
      $("functions").lastElementChild.querySelector("input").focus();
    });
    form.addEventListener("submit", () => {
      const functions = this.functions.map(({ name, event, probability, byChance }) => (byChance ? { name, probability } : { name, event }));
      form.dataset.body = JSON.stringify({ functions, paths: this.paths });
    });
  }

  /** A new safeguard is asked where all before it have failed, which is the last path. */
  addFunction() {
    this.functions.push({ name: "", event: "", probability: "", written: [], byChance: false });
    for (const { branches } of this.paths) branches.push("");
    this.choose(this.paths.at(-1), this.functions.length - 1, "works");
  }

  removeFunction(column) {
    for (const path of [...this.paths]) if (this.paths.includes(path) && path.branches[column]) this.join(path, column);
    for (const { branches } of this.paths) branches.splice(column, 1);
    this.functions.splice(column, 1);
    this.draw();
  }

  /** The paths that take the same way as this one up to a column. */
  alike(path, column) {
    return this.paths.filter(({ branches }) => branches.slice(0, column).every((branch, i) => branch === path.branches[i]));
  }

  options(column) {
    const { written } = this.functions[column];
    return written.length ? written : PLAIN;
  }

  choose(path, column, branch) {
    const was = path.branches[column];
    const alike = this.alike(path, column);
    if (!branch) this.join(path, column);
    else if (was) for (const { branches } of alike) branches[column] = branches[column] === was ? branch : branches[column] === branch ? was : branches[column];
    else this.split(alike, column);
    this.draw();
  }

  split(alike, column) {
    const [first, ...others] = this.options(column);
    for (const { branches } of alike) branches[column] = first;
    const copies = others.flatMap((branch) => alike.map(({ branches }) => ({ branches: branches.with(column, branch), sequence: "" })));
    this.paths.splice(this.paths.indexOf(alike.at(-1)) + 1, 0, ...copies);
    const used = new Set(this.paths.map(({ sequence }) => sequence));
    let number = 0;
    for (const copy of copies) {
      while (used.has(`S${++number}`));
      copy.sequence = `S${number}`;
    }
  }

  join(path, column) {
    const kept = path.branches[column];
    const alike = this.alike(path, column);
    this.paths = this.paths.filter((other) => !alike.includes(other) || other.branches[column] === kept);
    for (const { branches } of alike) branches[column] = "";
  }

  draw() {
    const fields = () => [...$("tree").querySelectorAll("input, select, button")];
    const focused = fields().indexOf(document.activeElement);
    fill($("functions"), this.functions.map((each, i) => this.functionRow(each, i)));
    this.drawPaths();
    fields()[focused]?.focus();
  }

  functionRow(each, column) {
    const number = `Safeguard ${column + 1}`;
    const input = (key, label, more, then) => {
      const oninput = ({ target }) => {
        each[key] = target.value;
        then?.(target.value);
      };
      return el("input", { value: each[key], "aria-label": label, class: "grow", autocomplete: "off", oninput, ...more });
    };
    const onchange = ({ target }) => {
      each.byChance = target.selectedIndex === 1;
      this.draw();
    };
    const kinds = [el("option", {}, "fails with the event"), el("option", { selected: each.byChance }, "fails with the probability")];
    const failure = each.byChance
      ? input("probability", `${number}: probability`, { placeholder: "0.1", required: true })
      : input("event", `${number}: event`, { placeholder: "of the same name", list: "event-names" }, suggest);
    return el(
      "div",
      { class: "row" },
      input("name", `${number}: name`, { placeholder: "High level trip", required: true, maxlength: 200 }, () => this.drawPaths()),
      each.written.length ? el("span", { class: "hint grow" }, "Each of its branches has its own condition.") : [el("select", { "aria-label": `${number}: how it fails`, onchange }, kinds), failure],
      el("button", { type: "button", class: "button small", "aria-label": `Remove safeguard ${column + 1}`, onclick: () => this.removeFunction(column) }, "Remove"),
    );
  }

  drawPaths() {
    const names = this.functions.map(({ name }, i) => name || `Safeguard ${i + 1}`);
    const row = (path, i) => {
      const cell = (branch, column) => {
        const options = [...new Set(["", ...this.options(column), branch])].map((value) => el("option", { value, selected: value === branch }, value || "not asked"));
        const onchange = ({ target }) => this.choose(path, column, target.value);
        return el("td", {}, el("select", { "aria-label": `Path ${i + 1}: ${names[column]}`, class: !branch && "muted", onchange }, options));
      };
      const oninput = ({ target }) => (path.sequence = target.value);
      const sequence = el("input", { value: path.sequence, required: true, maxlength: 200, "aria-label": `Path ${i + 1}: sequence`, oninput });
      return el("tr", {}, el("td", { class: "muted" }, i + 1), path.branches.map(cell), el("td", {}, sequence));
    };
    const head = el("tr", {}, ["Path", ...names, "Sequence"].map((name) => el("th", {}, name)));
    fill($("paths"), el("thead", {}, head), el("tbody", {}, this.paths.map(row)));
  }
}

async function suggest(text) {
  const found = await get(`${workspace}events/`, { text }).catch(() => null);
  fill($("event-names"), found?.events.map(({ name, words }) => el("option", { value: name }, words)));
}

showSequences();
showComputing($("computing"));
$("trees").addEventListener("refreshed", showSequences);
if ($("tree")) {
  new Editor($("tree").firstElementChild);
  $("tree").addEventListener("opened", () => suggest(""));
}

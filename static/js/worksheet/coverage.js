// Which guide words have been applied to which parameters of a node, and with what answer.

import { count, el, fill } from "../dom.js";
import { mainColumn } from "./columns.js";

const key = (word) => (word ?? "").toLowerCase();
const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export class Coverage {
  #at = [0, 0];

  constructor(dialog, grid) {
    Object.assign(this, { dialog, grid, table: dialog.querySelector("table"), nodes: dialog.querySelector("select") });
    this.nodes.addEventListener("change", () => this.draw());
    this.table.addEventListener("keydown", (event) => this.#key(event));
  }

  open() {
    const { layout, rows } = this.grid.cursor;
    fill(this.nodes, layout.rows("nodes").map(({ id, name }) => el("option", { value: id, selected: id === rows.nodes.id }, name || "Unnamed node")));
    this.dialog.showModal();
    this.draw();
    this.#button()?.focus();
  }

  draw() {
    if (!this.dialog.open) return;
    const { store, changes } = this.grid;
    const deviations = store.children("deviations", this.nodes.value);
    const { guide_words, parameters } = changes.vocabulary();
    // Words that the node uses stand in the table, even if the study's lists lack them.
    const all = (list, field) => [...new Map([...list, ...deviations.map((row) => row[field]).filter(Boolean), ...list].map((word) => [key(word), word])).values()];
    const [across, down] = [all(guide_words, "guide_word"), all(parameters, "parameter")];
    const focused = this.table.contains(document.activeElement);
    const pairs = down.map((parameter) =>
      across.map((word) => ({ parameter, word, rows: deviations.filter((row) => key(row.parameter) === key(parameter) && key(row.guide_word) === key(word)) })),
    );
    fill(
      this.table,
      el("thead", {}, el("tr", {}, el("td"), across.map((word) => el("th", { scope: "col" }, word)))),
      el("tbody", {}, pairs.map((line, r) => el("tr", {}, el("th", { scope: "row" }, down[r]), line.map((pair, c) => el("td", {}, this.#cell(pair, [r, c])))))),
    );
    const answered = pairs.flat().filter((pair) => ["causes", "none"].includes(this.#answer(pair)[0])).length;
    const unplaced = deviations.filter((row) => !row.guide_word || !row.parameter).length;
    const rest = unplaced ? ` Not in the table, for lack of a guide word or a parameter: ${count(unplaced, "deviation")}.` : "";
    fill(this.dialog.querySelector("[role=status]"), this.nodes.value ? `${answered} of ${pairs.flat().length} have an answer.${rest}` : "Name a node first.");
    (this.#button() ?? this.table.querySelector("button")).tabIndex = 0;
    if (focused) this.#button()?.focus();
  }

  #answer({ rows }) {
    const causes = (row) => this.grid.store.children("causes", row.id).filter(({ words, state }) => words && !state).length;
    if (!rows.length) return ["unseen-yet", "·", "not considered"];
    if (rows.some((row) => !causes(row) && !row.no_credible_cause)) return ["open", "open", "no answer yet"];
    const total = rows.reduce((sum, row) => sum + causes(row), 0);
    return total ? ["causes", count(total, "cause")] : ["none", "none", "no credible cause"];
  }

  #cell(pair, at) {
    const [state, text, said = text] = this.#answer(pair);
    const label = `${pair.word} ${key(pair.parameter)}: ${said}`;
    const attributes = { type: "button", class: state, tabindex: -1, "aria-label": label, title: label, disabled: !this.nodes.value };
    return Object.assign(el("button", { ...attributes, onfocus: () => (this.#at = at), onclick: () => this.#visit(pair) }, text), { pair });
  }

  #button([row, column] = this.#at) {
    return this.table.tBodies[0].rows[row]?.cells[column + 1]?.querySelector("button");
  }

  #key(event) {
    const move = MOVES[event.key];
    if (move) this.#button(this.#at.map((at, i) => at + move[i]))?.focus();
    else if (event.key.toLowerCase() === "n" && !event.ctrlKey && !event.metaKey) this.#noneCredible(event.target.pair);
    else return;
    event.preventDefault();
  }

  #creating({ word, parameter }, fields) {
    const { changes, store } = this.grid;
    const blank = { kind: "deviations", above: store.rows.get(this.nodes.value) };
    return changes.fill(blank, { text: `${word} ${key(parameter)}`, guide_word: word, parameter, ...fields });
  }

  #noneCredible(pair) {
    const { grid } = this;
    const without = pair.rows.filter((row) => !grid.store.children("causes", row.id).some(({ words, state }) => words && !state));
    const toggled = without.map(({ id, no_credible_cause }) => ({ id, fields: { no_credible_cause: !no_credible_cause } }));
    grid.run(() => grid.act(pair.rows.length ? toggled : this.#creating(pair, { no_credible_cause: true })), { focus: false });
  }

  /** Go to its causes, after making the deviation if there is none. */
  #visit(pair) {
    const { grid } = this;
    this.dialog.close();
    grid.run(() => {
      const changes = pair.rows.length ? [] : this.#creating(pair);
      grid.act(changes);
      grid.cursor.goTo(pair.rows[0] ?? changes[0].create, mainColumn("causes"));
    });
  }
}

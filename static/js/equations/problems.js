// A result's problems: listed beside the editor, and marked in it.

import { count, el, fill } from "../dom.js";
import { Range } from "./sheet.js";

const LISTED = 300;
const MARKED = 2000;
// A missing value is to be expected while a study is typed, so mistakes stand out above it.
const SIGNS = { error: "✕", warning: "!", missing: "?", note: "i" };
const GRADES = Object.keys(SIGNS);

export class Problems {
  #all = [];
  #markers = [];

  constructor(sheet, panel, tab) {
    Object.assign(this, { sheet, panel, tab });
    sheet.editor.commands.addCommand({ name: "nextProblem", bindKey: "F8", readOnly: true, exec: () => this.#next() });
  }

  set(problems) {
    const graded = problems.map((problem) => (problem.kind === "no-value" ? { ...problem, severity: "missing" } : problem));
    this.#all = graded.sort((a, b) => GRADES.indexOf(a.severity) - GRADES.indexOf(b.severity));
    const [errors, warnings, missing] = GRADES.map((grade) => graded.filter(({ severity }) => severity === grade).length);
    const badge = (number, tone, text) => number > 0 && [" ", el("span", { class: `badge ${tone}` }, text)];
    fill(
      this.tab,
      "Problems",
      badge(errors, "danger", count(errors, "error")),
      badge(warnings, "warn", count(warnings, "warning")),
      badge(missing, "", `${missing} without a value`),
    );
    this.draw();
  }

  /** The problem at a place in a line, or else the line's worst. */
  at(line, place) {
    const here = this.#all.filter(({ equation }) => equation === line.id);
    return here.find(({ column, length }) => column - 1 <= place && place < column + length) ?? here[0];
  }

  /** Again whenever lines have come or gone, since the numbers move. */
  draw() {
    const { session, lines } = this.sheet;
    const rows = new Map(lines.rows.map(({ id }, row) => [id, row]));
    const placed = this.#all.map((problem) => ({ ...problem, row: rows.get(problem.equation) }));
    const here = placed.filter(({ row, equation }) => row !== undefined || !equation);
    const marked = here.filter(({ row }) => row !== undefined).slice(0, MARKED);
    this.#markers.forEach((marker) => session.removeMarker(marker));
    this.#markers = marked.map(({ row, column, length, severity }) => {
      const range = new Range(row, column - 1, row, column - 1 + Math.max(length, 1));
      return session.addMarker(range, `squiggle ${severity}`, "text");
    });
    const mistakes = marked.filter(({ severity }) => ["error", "warning"].includes(severity));
    session.setAnnotations(mistakes.map(({ row, message, severity }) => ({ row, text: message, type: severity })));
    const more = here.length > LISTED && el("p", { class: "hint padded" }, `And ${count(here.length - LISTED, "more problem")}.`);
    fill(this.panel, here.slice(0, LISTED).map((problem) => this.#item(problem)), more);
    if (!here.length) fill(this.panel, el("p", { class: "hint padded" }, "No problems."));
  }

  #item({ row, column, severity, message, hint, equation }) {
    return el(
      "button",
      { class: `problem ${severity}`, onclick: () => this.sheet.goTo(this.sheet.lines.get(equation), column - 1) },
      el("span", { class: "sign", role: "img", "aria-label": severity }, SIGNS[severity]),
      el("span", { class: "place" }, row === undefined ? "" : `${row + 1}:${column}`),
      el("span", {}, message, " ", el("span", { class: "muted" }, hint)),
    );
  }

  #next() {
    const { editor, lines } = this.sheet;
    const troubled = new Map(this.#all.toReversed().map((problem) => [problem.equation, problem]));
    const after = editor.getCursorPosition().row + 1;
    const line = [...lines.rows.slice(after), ...lines.rows].find(({ id }) => troubled.has(id));
    if (line) this.sheet.goTo(line, troubled.get(line.id).column - 1);
  }
}

// What a risk matrix makes of a rank. It mirrors hazop/worksheets/matrix.py.

import { el } from "../dom.js";

export const AXES = { severity: "severities", likelihood: "likelihoods" };

const key = (text) => (text ?? "").normalize("NFKC").toLowerCase().trim().replace(/\s+/g, " ").replace(/^(\d+)[.,]0+$/, "$1");
const label = (level) => `${level.code} ${level.name}`;

function indexOf(matrix, axis, rank) {
  return matrix[AXES[axis]].findIndex((level) => [level.code, level.name, label(level)].map(key).includes(key(rank)));
}

export const levelOf = (matrix, axis, rank) => matrix[AXES[axis]][indexOf(matrix, axis, rank)] ?? null;

export const choices = (matrix, axis) =>
  matrix[AXES[axis]].map((level) => ({ value: level.code, label: [label(level), level.description].filter(Boolean).join(": ") }));

/** The risk class of a pair of ranks, a warning if one fits no level, or null while one is missing. */
export function riskBadge(matrix, severity, likelihood) {
  const [column, row] = [indexOf(matrix, "severity", severity), indexOf(matrix, "likelihood", likelihood)];
  if ((key(severity) && column < 0) || (key(likelihood) && row < 0)) {
    return el("span", { class: "risk-class misfit", title: "Kept as written: it fits no level of this study's matrix." }, "not in matrix");
  }
  const risk = matrix.classes[matrix.cells[row]?.[column]];
  return risk ? el("span", { class: `risk-class ${risk.colour}`, title: risk.description }, risk.name) : null;
}

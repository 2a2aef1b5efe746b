// Membership curves, from α-cuts.

import { chart } from "../charts.js";

export const AXES = {
  unreliability: { title: "Subjective unreliability", of: (x) => x },
  health: { title: "Health index", of: (x) => 1 - x },
};
const MEMBERSHIP = { title: "Membership", log: false, range: [0, 1.03] };

/** Up the low ends and down the high ones. Cuts that stop at 0 or 1 add nothing to the curve. */
function curve(name, levels, [low, high], of) {
  const side = (ends, edge) => levels.map((level, i) => [ends[i], level]).filter((_, i) => ends[i] !== edge || ends[i + 1] !== edge);
  const points = [...side(low, 0), ...side(high, 1).reverse()];
  return { name, x: points.map(([x]) => of(x)), y: points.map(([, level]) => level) };
}

/** `curves` are pairs of a name and its cuts. */
export function membership(title, levels, curves, axis = AXES.unreliability, more = {}) {
  const series = curves.map(([name, cuts]) => curve(name, levels, cuts, axis.of));
  return chart({ title, x: { title: axis.title, log: false, range: [0, 1] }, y: MEMBERSHIP, series, legend: "above", ...more });
}

export function withAndWithout(found, axis, more) {
  const curves = found.dependencies.length ? [["With dependencies", found.cuts], ["Without", found.cuts_without]] : [[found.event, found.cuts]];
  return membership(`Possibility of ${found.event}`, found.levels, curves, axis, more);
}

export function probabilityChart(event, { levels, cuts: [low, high] }) {
  const series = [{ name: event, x: [...low, ...high.toReversed()], y: [...levels, ...levels.toReversed()] }];
  return chart({ title: `Fuzzy probability of ${event}`, x: { title: "Probability" }, y: MEMBERSHIP, series });
}

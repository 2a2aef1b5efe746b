import { MISSION_TIME, TIME_LIMIT } from "../analyses/job.js";
import { facts, named } from "../analyses/parts.js";
import { chart, escape } from "../charts.js";
import { el, hint } from "../dom.js";
import { figure } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { doubtsNotice, quantityOf, tall } from "./parts.js";

const TICKS = 5;

export const heatMap = {
  analysis: "heat-map",
  title: "Two sets",
  fields: [{ name: "factor", label: "Divide and multiply by", value: 30 }, MISSION_TIME, TIME_LIMIT],
  show(result) {
    const { event, across, up, target } = result;
    const cells = result.figures.flat();
    const met = cells.filter((p) => p <= target).length;
    const verdict = !met ? "The target is missed everywhere on this map." : met === cells.length ? "The target is met everywhere on this map." : "The dashed line is the target, traced between the cells.";
    return [
      el("h2", {}, named(result, event)),
      facts([`${result.design}, as it stands`, figure(result.figure), result.method], target != null && ["Target", figure(target)]),
      doubtsNotice(result),
      [across, up].map(({ set, used }) => !used && el("p", { class: "notice" }, `${event} does not rest on ${set}.`)),
      hint("The cross marks the values as they stand. A probability's range ends at 1. ", target != null && verdict),
      tall(plot(result, met > 0 && met < cells.length), 32),
    ];
  },
};

function plot(result, crossed) {
  const { event, across, up, target } = result;
  const z = result.figures.map((row) => row.map((p) => (p > 0 ? Math.log10(p) : null)));
  const known = z.flat().filter((level) => level !== null);
  const [least, most] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), known[0] ?? 0));
  const tickvals = Array.from({ length: TICKS }, (_, i) => least + ((most - least) * i) / (TICKS - 1));
  const cells = up.values.map((y, j) => across.values.map((x, i) => ({ x, y, p: result.figures[j][i] })));
  const grid = { x: across.values, y: up.values };
  const shades = (token) => ({
    type: "heatmap",
    z,
    colorscale: "Viridis",
    hovertext: cells.map((row) => row.map(({ x, y, p }) => [`${across.set}: ${figure(x)}`, `${up.set}: ${figure(y)}`, `${event}: ${figure(p)}`].map(escape).join("<br>"))),
    colorbar: { title: { text: quantityOf(result), side: "right" }, tickvals, ticktext: tickvals.map((level) => figure(10 ** level)), thickness: 14, outlinecolor: token("line") },
  });
  const level = Math.log10(target);
  const line = () => ({ type: "contour", z, autocontour: false, contours: { start: level, end: level, size: 1, coloring: "none" }, line: { color: "#fff", width: 2.5, dash: "dash" }, hoverinfo: "skip", showlegend: false });
  const cross = () => ({ marker: { symbol: "x", size: 12, color: "#fff", line: { color: "#000", width: 1 } }, showlegend: false });
  const here = across.value > 0 && up.value > 0 && { kind: "points", name: "As it stands", x: [across.value], y: [up.value], trace: cross };
  const axis = ({ set, quantity }) => ({ title: `${set}: ${quantity}`, log: true });
  const columns = [figures(axis(across).title, (row) => row.x), figures(axis(up).title, (row) => row.y), figures(quantityOf(result), (row) => row.p)];
  const title = `Heat map of ${event}`;
  return chart({
    title,
    x: axis(across),
    y: axis(up),
    series: [{ ...grid, trace: shades }, crossed && { ...grid, trace: line }, here].filter(Boolean),
    table: () => dataTable({ name: title, columns, rows: cells.flat(), note: title }),
  });
}

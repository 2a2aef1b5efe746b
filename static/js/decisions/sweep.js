import { MISSION_TIME, TIME_LIMIT } from "../analyses/job.js";
import { chart } from "../charts.js";
import { el, warning } from "../dom.js";
import { figure, isAverage } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { doubtsNotice, tall, targetMark } from "./parts.js";

export const sweep = {
  analysis: "sweep",
  title: "Sweep of one set",
  fields: [
    { name: "low", label: "From", placeholder: "value ÷ 100" },
    { name: "high", label: "To", placeholder: "value × 100" },
    { name: "target", label: "Target", placeholder: "each event's" },
    MISSION_TIME,
    TIME_LIMIT,
  ],
  show(result) {
    const { set, quantity, value, values, curves, missing, clipped } = result;
    const designs = [...new Map(curves.map((curve) => [curve.design, curve])).values()];
    return [
      el("h2", {}, set, " ", el("span", { class: "hint" }, `${quantity} ${figure(value)} in the study`)),
      designs.map(doubtsNotice),
      missing.map(({ design, reason }) => warning(`Left out for ${design}: ${reason}`)),
      clipped > 0 && warning(`The probability was clipped at 1 at ${clipped} of the ${values.length} points.`),
      plot(result, designs.length > 1),
      table(result),
    ];
  },
};

function plot({ set, quantity, value, values, curves }, manyDesigns) {
  const series = curves.map(({ event, design, figures }) => ({ name: manyDesigns ? `${event}, ${design}` : event, x: values, y: figures }));
  const crossed = curves.flatMap(({ crossings, target }) => crossings.map((at) => [at, target]));
  if (crossed.length) {
    const trace = (token) => ({ marker: { color: token("danger"), size: 9, symbol: "diamond" } });
    series.push({ name: "Target crossed", kind: "points", x: crossed.map(([at]) => at), y: crossed.map(([, level]) => level), trace });
  }
  const targets = Map.groupBy(curves.filter(({ target }) => target != null), ({ target }) => target);
  const marks = [...targets].map(([target, [{ event }]]) => targetMark("y", target, targets.size > 1 ? ` of ${event}` : ""));
  if (value >= values[0] && value <= values.at(-1)) marks.push({ x: value, label: `In the study ${figure(value)}` });
  const averaged = curves.some(({ method }) => isAverage(method));
  const y = { title: averaged ? "Probability (time average where tested)" : "Probability", log: curves.every((curve) => curve.figures.every((p) => p > 0)) };
  return tall(chart({ title: `Sweep of ${set}`, x: { title: `${set}: ${quantity}`, log: true }, y, series, marks }));
}

function verdict({ target, crossings, figures }) {
  if (target == null) return "No target is set";
  const met = (figures.find((p) => p !== target) ?? target) <= target;
  if (!crossings.length) return `${met ? "Met" : "Missed"} over the whole range`;
  return crossings.map((at, i) => `${met === (i % 2 === 0) ? "Met" : "Missed"} up to ${figure(at)}`).join("; ") + (met === (crossings.length % 2 === 0) ? ", met above" : ", missed above");
}

function table({ set, curves }) {
  const columns = [
    { heading: "Event", value: (row) => row.event, show: (row) => [el("code", { class: "strong" }, row.event), " ", el("span", { class: "hint" }, row.words)] },
    { heading: "Design", value: (row) => row.design },
    figures("As it stands", (row) => row.figure),
    { heading: "Method", value: (row) => row.method, show: (row) => el("span", { class: "method" }, row.method) },
    figures("Target", (row) => row.target),
    { heading: "The target is", value: verdict },
    { heading: "Crossed at", value: (row) => (row.crossings.length > 1 ? row.crossings.join(" ") : row.crossings[0]), fileOnly: true },
  ];
  return dataTable({ name: `Crossings of ${set}`, columns, rows: curves, note: "A crossing is solved for, not read off the chart. The swept value holds in every design." });
}

// The one way to draw a chart. It needs css/analyses.css.
//
//   chart({
//     title: "Probability of Trip over time",          names the chart and its download
//     x: { title: "Time (h)" }, y: { title: "Probability" },
//     series: [{ name, x: [...], y: [...] }],          a line; see KINDS for other `kind`s
//     marks: [{ y: 0.001, label: "Target", tone: "danger" }],   rules across it, at an x or a y
//   })
//
// It returns a <figure> that draws itself once it is in the page. An axis is logarithmic where its
// values are positive and span two decades, unless its `log` says otherwise. A series of the kind
// "histogram" has the edges of its bins as `x`. A null in `y` leaves a gap. All text is plain text.
// An axis may have a fixed `range`, or with `date` take ISO dates. `legend: "above"` saves width.
// For other shapes, a series' `trace(token)` gives Plotly's own properties, in which `escape` must
// guard users' text; the chart's `table` then replaces the table of its data, or with null drops it.

import { el, fill } from "./dom.js";
import { figure, whole } from "./figures.js";
import { dataTable } from "./table.js";

const DECADES = 100;
// Colour is never the only signal, so each series has a dash as well.
export const TONES = ["accent", "warn", "ok", "danger", "muted"];
export const DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"];
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

const KINDS = {
  line: (series, color, dash) => ({ mode: "lines", line: { color, dash, width: 2 } }),
  points: (series, color) => ({ mode: "markers", marker: { color, size: 7 } }),
  bars: (series, color) => ({ type: "bar", marker: { color } }),
  // An outline, since Plotly's bars cannot have equal widths on a log axis.
  histogram: ({ x, y }, color) => ({
    x: x.flatMap((edge) => [edge, edge]),
    y: [0, ...y.flatMap((count) => [count, count]), 0],
    mode: "lines",
    fill: "tozeroy",
    line: { color, width: 1.5 },
  }),
};

const drawn = new Map();
let loading;

export function chart(spec) {
  const plot = el("div", { class: "plot", role: "img", "aria-label": spec.title });
  const data = el("details", {}, el("summary", { class: "hint" }, "The chart's data"));
  data.addEventListener("toggle", () => data.append(spec.table?.() ?? tableOf(spec)), { once: true });
  const draw = () => plot.clientWidth && render(plot, spec);
  const observer = new ResizeObserver(() => {
    forgetRemoved();
    drawn.set(plot, { draw, observer });
    draw();
  });
  observer.observe(plot);
  return el("figure", { class: "chart" }, plot, spec.table !== null && data);
}

addEventListener("theme", () => drawn.forEach(({ draw }) => draw()));

function forgetRemoved() {
  for (const [plot, { observer }] of drawn) {
    if (plot.isConnected) continue;
    observer.disconnect();
    drawn.delete(plot);
    window.Plotly?.purge(plot);
  }
}

function plotly() {
  loading ??= new Promise((onload, onerror) => {
    document.head.append(el("script", { src: new URL("../plotly/plotly.min.js", import.meta.url), onload, onerror }));
  });
  return loading;
}

async function render(plot, { x, y, series, marks = [], legend }) {
  try {
    await plotly();
  } catch {
    loading = undefined;
    return fill(plot, el("p", { class: "notice danger" }, "The chart could not be loaded. Its data is below."));
  }
  if (!plot.isConnected) return;
  const style = getComputedStyle(plot);
  const token = (name) => style.getPropertyValue(`--${name}`).trim();
  const traces = series.map((each, i) => {
    const shape = KINDS[each.kind ?? "line"](each, token(TONES[i % TONES.length]), DASHES[i % DASHES.length]);
    const trace = { x: each.x, y: each.y, ...shape };
    const hover = (at, j) => [each.name, `${x.title}: ${words(at)}`, `${y.title}: ${words(trace.y[j])}`].filter(Boolean).map(escape).join("<br>");
    return { ...trace, x: trace.x.map(escape), name: escape(each.name ?? ""), hovertext: trace.x.map(hover), hoverinfo: "text", ...each.trace?.(token) };
  });
  const axes = { x: axis(x, "x", traces, marks, token), y: axis(y, "y", traces, marks, token) };
  const shown = marks.filter((mark) => axes[sideOf(mark)].type !== "log" || mark[sideOf(mark)] > 0);
  const layout = {
    width: plot.clientWidth,
    height: plot.clientHeight,
    margin: { t: 12, r: 16, b: 40, l: 56 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: token("font"), size: 12, color: token("text") },
    hoverlabel: { bgcolor: token("surface"), bordercolor: token("line-strong"), font: { color: token("text") } },
    showlegend: series.length > 1,
    ...(legend === "above" && { legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" } }),
    xaxis: axes.x,
    yaxis: axes.y,
    shapes: shown.map((mark) => rule(mark, token)),
    annotations: shown.map((mark, i) => label(mark, i, axes, token)),
  };
  window.Plotly.react(plot, traces, layout, CONFIG);
}

function axis({ title, log, date, range }, side, traces, marks, token) {
  const values = [...traces.flatMap((trace) => trace[side]), ...marks.map((mark) => mark[side])].filter((value) => value != null);
  const named = values.some((value) => typeof value === "string");
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  const isLog = log ?? (least > 0 && most >= DECADES * least);
  return {
    title: { text: escape(isLog ? `${title}, log scale` : title), standoff: 8 },
    range,
    type: date ? "date" : named ? "category" : isLog ? "log" : "linear",
    exponentformat: "e",
    minexponent: !isLog && most >= 1e3 ? 6 : 3,
    separatethousands: true,
    ...(isLog && { dtick: most > 1e10 * least ? null : most > 1e3 * least ? 1 : "D2", tickformat: most <= 1 ? "~e" : null }),
    rangemode: side === "y" ? "tozero" : "normal",
    automargin: true,
    ticklabelstandoff: 4,
    gridcolor: token("line"),
    zerolinecolor: token("line-strong"),
    tickfont: { color: token("muted") },
  };
}

const sideOf = (mark) => ("x" in mark ? "x" : "y");

function rule(mark, token) {
  const [side, across] = sideOf(mark) === "x" ? "xy" : "yx";
  const line = { color: token(mark.tone ?? "muted"), width: 1.5, dash: "dash" };
  const at = mark[side];
  return { type: "line", line, [`${side}0`]: at, [`${side}1`]: at, [`${across}ref`]: "paper", [`${across}0`]: 0, [`${across}1`]: 1 };
}

/** Labels are staggered, so that those of rules which lie close can still be read. */
function label(mark, i, axes, token) {
  const side = sideOf(mark);
  const at = axes[side].type === "log" ? Math.log10(mark[side]) : mark[side];
  const place = side === "x" ? { x: at, yref: "paper", y: 1, yanchor: "top", yshift: -18 * i } : { y: at, xref: "paper", x: 0.25 * i, yanchor: "bottom" };
  return { ...place, xanchor: "left", text: escape(mark.label), showarrow: false, bgcolor: token("surface"), font: { color: token(mark.tone ?? "muted") } };
}

// Plotly reads some HTML in every label.
export const escape = (text) => (typeof text === "string" ? text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;") : text);
const words = (value) => (typeof value !== "number" ? (value ?? "") : Number.isInteger(value) || value >= 1000 ? whole(value) : figure(value));

function tableOf({ title, x, y, series }) {
  const rows = series.flatMap((each) => each.y.map((value, i) => ({ name: each.name, at: each.x[i], to: each.x[i + 1], value })));
  const binned = series.every(({ kind }) => kind === "histogram");
  const number = (heading, key) => ({ heading, value: (row) => row[key], show: (row) => words(row[key]), number: true });
  const columns = [
    series.length > 1 && { heading: "Series", value: (row) => row.name },
    number(binned ? `${x.title}, from` : x.title, "at"),
    binned && number("to", "to"),
    number(y.title, "value"),
  ];
  return dataTable({ name: title, columns: columns.filter(Boolean), rows, note: title });
}

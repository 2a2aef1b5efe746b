// The results of a dynamic model's jobs, as elements.

import { DASHES, TONES, chart, escape } from "../charts.js";
import { count, el, hint, warning } from "../dom.js";
import { decimal, figure, oneIn, whole } from "../figures.js";
import { dataTable } from "../table.js";

const TRIGGERS = { when: "condition", rate: "at random", after: "delay" };
const text = (heading, value) => ({ heading, value });
const number = (heading, value, show = figure) => ({ heading, value, show: (row) => show(value(row), row), number: true });

/** A line and its 95% band. The band's edges are series too, so that the chart's data has them. */
function banded({ name, x, y, lower, upper }, i, mode = "lines") {
  const tone = (token) => token(TONES[i % TONES.length]);
  const edge = { showlegend: false, legendgroup: String(i), line: { width: 0 } };
  const fillcolor = (token) => (/^#\w{6}$/.test(tone(token)) ? `${tone(token)}30` : "rgba(128,128,128,0.2)");
  const line = (token) => ({ color: tone(token), width: 2, dash: DASHES[i % DASHES.length] });
  return [
    { name: `${name}, lower end`, x, y: lower, trace: () => edge },
    { name: `${name}, upper end`, x, y: upper, trace: (token) => ({ ...edge, fill: "tonexty", fillcolor: fillcolor(token) }) },
    { name, x, y, trace: (token) => ({ mode, legendgroup: String(i), line: line(token), marker: { color: tone(token) } }) },
  ];
}

/** `earlier` is the table of the last runs, if this one belongs among them. */
export function showRun(result, job, replay, earlier) {
  const tops = Object.entries(result.top_events).map(([name, top]) => ({ name, ...top }));
  const sign = (row) => (row.count ? "" : "< ");
  const figures = dataTable({
    name: "Top events",
    note: `Sampled from ${whole(result.histories)} histories${job.state === "done" ? "" : " so far"}, seed ${result.seed}.`,
    rows: tops,
    columns: [
      text("Top event", (row) => row.name),
      number("Probability", (row) => row.probability, (p, row) => el("span", { class: "figure", title: oneIn(p) }, sign(row) + figure(p))),
      number("95% from", (row) => row.interval[0]),
      number("to", (row) => row.interval[1]),
      number("Histories", (row) => row.count, whole),
      { ...text("Method", (row) => row.method), fileOnly: true },
    ],
  });
  const curves = chart({
    title: "Cumulative probability of each top event, with 95% bands",
    x: { title: `Time (${result.time_unit})` },
    y: { title: "Cumulative probability", log: false },
    series: tops.flatMap(({ name, count, curve }, i) => banded({ ...curve, name: count ? name : `${name} (upper bound)`, x: curve.time, y: curve.probability }, i)),
  });
  const bounded = tops.some((top) => !top.count) && hint("< marks a 95% upper bound: that top event never occurred.");
  const warnings = result.warnings.map((text) => warning(text));
  const lists = replay ? tops.filter((top) => top.count).map((top) => sequences(top, (history) => replay(history, result.seed))) : [];
  return [el("div", { class: "split leaning" }, el("div", { class: "stack tight" }, figures, bounded, warnings), curves), earlier, lists.length > 0 && el("div", { class: "split many" }, lists)];
}

function sequences({ name, sequences, sequences_from }, replay) {
  const steps = (row) => row.steps.map(({ component, state }) => `${component} ${state}`).join(" → ") || "no failure";
  const table = dataTable({
    name: `Sequences of ${name}`,
    note: `Among its first ${whole(sequences_from)} histories.`,
    rows: sequences,
    columns: [text("Sequence", steps), number("Share", (row) => row.share, (share) => `${(100 * share).toFixed(1)}%`), number("Example", (row) => row.history, String)],
    onChoose: (row) => replay(row.history),
  });
  return el("section", { class: "stack tight" }, el("h3", {}, `Commonest sequences to ${name}`), table);
}

export function showHistory(result) {
  const { transitions, time_unit: unit } = result;
  const words = (each) => `${each.component}: ${each.from} → ${each.to}`;
  const paths = Object.entries(result.variables).map(([name, { unit: own, values }]) => {
    const marks = (title, chosen, symbol, tone, size) => ({
      name: title,
      kind: "points",
      x: chosen.map((each) => each.time),
      y: chosen.map((each) => values[each.row]),
      trace: (token) => ({ marker: { symbol, size, color: token(tone) }, hovertext: chosen.map((each) => escape(`${words(each)} at ${decimal(each.time)} ${unit}`)) }),
    });
    const series = [
      { name, x: result.time, y: values },
      marks("on a condition", transitions.filter((each) => each.trigger === "when"), "circle-open", "muted", 6),
      marks("at random or delayed", transitions.filter((each) => each.trigger !== "when"), "x", "danger", 9),
    ];
    const y = { title: own ? `${name} (${own})` : name, log: false };
    return chart({ title: `${name} in history ${result.history}`, x: { title: `Time (${unit})`, log: false }, y, series: series.filter(({ x }) => x.length) });
  });
  const table = dataTable({
    name: `History ${result.history}`,
    note: count(transitions.length, "transition"),
    rows: transitions,
    columns: [number(`Time (${unit})`, (row) => row.time, decimal), text("Transition", words), text("Trigger", (row) => TRIGGERS[row.trigger])],
  });
  const end = result.top_event === null ? "has no top event within" : `ends in ${result.top_event} at`;
  return [
    el("p", {}, el("strong", {}, `History ${result.history} of seed ${result.seed} ${end} ${decimal(result.end)} ${unit}.`), result.cut_short && " It is too long to show whole: this is its start."),
    el("div", { class: "split" }, paths.length > 0 && el("div", { class: "trajectories" }, paths), el("div", { class: "scrolls" }, table)),
  ];
}

export function showSweep({ constant, now, points }) {
  const x = points.map((point) => point.value);
  const series = Object.keys(points[0].top_events).flatMap((name, i) => {
    const tops = points.map((point) => point.top_events[name]);
    const [lower, upper] = [0, 1].map((end) => tops.map((top) => top.interval[end]));
    return banded({ name, x, y: tops.map((top) => (top.count ? top.probability : null)), lower, upper }, i, "lines+markers");
  });
  const least = Math.min(...points.map((point) => point.histories));
  const marks = now >= x[0] && now <= x.at(-1) ? [{ x: now, label: "now" }] : [];
  return [
    chart({ title: `Top events against ${constant}`, x: { title: constant, log: x[0] > 0 && x.at(-1) >= 10 * x[0] }, y: { title: "Probability", log: false }, series, marks }),
    hint(`Sampled, with 95% bands, from at least ${whole(least)} histories a point. Where a top event did not occur, there is only a band up to its upper bound.`),
  ];
}

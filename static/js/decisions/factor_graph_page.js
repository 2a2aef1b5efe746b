// The factor graph page: the picture, how the messages settled, and each belief beside its exact figure.

import { TIME_LIMIT } from "../analyses/job.js";
import { eventColumns, facts, named } from "../analyses/parts.js";
import { chart } from "../charts.js";
import { count, el, hint, notice, warning } from "../dom.js";
import { figure, hours } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { controlled, eventChoices, one, readChoices } from "./controls.js";
import { Marks, given, impossible, perfect } from "./marks.js";
import { change } from "./parts.js";

const KEY = "A circle is a variable, with its belief that it has failed. A square is its factor; p is a primary event's probability. A dashed edge closes a loop. Choose a variable to see its conditional table.";
const FIELDS = [
  { name: "damping", label: "Damping", placeholder: "0.3" },
  { name: "tolerance", label: "Tolerance", placeholder: "1e-9" },
  { name: "rounds", label: "Most rounds", placeholder: "200" },
  TIME_LIMIT,
];

const { network, events } = readChoices();
const marks = new Marks(document.getElementById("marks"), events, () => panel.changed());
const error = ({ belief, exact }) => (exact == null ? "–" : change(exact, belief).replace("no change", "none"));

function show(result) {
  if (result.impossible) return impossible(result);
  const { event, variables, method, loops, converged, changes, tolerance } = result;
  const [top] = variables;
  const size = `${count(variables.length, "variable")}, as many factors, and ${loops ? count(loops, "loop") : "no loop"}.`;
  const settled = loops ? converged && ` The messages settled to ${tolerance} in ${count(changes.length, "round")}, with damping ${result.damping}.` : " One round of messages is exact.";
  const when = ` The figures hold ${result.tested ? "just before" : "at"} the mission time, ${hours(result.mission_hours)}${result.tested ? ", and are not averages" : ""}.`;
  return [
    el("h2", {}, named(result, event)),
    facts(
      ["Belief", figure(top.belief), loops ? el("span", { class: "badge warn" }, method) : method],
      top.exact == null ? ["Exact figure", "–", "past the limit on time or memory"] : ["Exact figure", figure(top.exact), "decision diagram"],
      loops > 0 && top.exact != null && ["Error of the belief", error(top)],
    ),
    hint(`${given(result)} ${size}`, settled, when),
    result.sampled && warning("Some values here are sampled by a simulation. “Exact” speaks of the logic alone, and every figure above them is sampled too."),
    !converged && el("p", { class: "notice danger" }, `The messages did not settle in ${count(changes.length, "round")}, so these beliefs mean little. Try more rounds or other damping.`),
    loops > 0 && warning("Messages take the inputs of a factor as independent, and on a loop they are not. Decide on the exact figure.", result.feeds_back && " Some variables here rest on themselves, and a message that comes round again is counted again."),
    result.svg ? [picture(result), hint(KEY)] : el("p", { class: "notice" }, "This graph is too large to draw. Choose a lower event to see a part of it."),
    loops > 0 && convergence(result),
    table(result),
    perfect(result),
  ];
}

function picture(result) {
  const onclick = ({ target }) => {
    const name = target.closest(".variable")?.dataset.variable;
    if (name) conditional(result, result.variables.find(({ event }) => event === name));
  };
  const holder = el("div", { class: "graph-picture", tabindex: 0, onclick });
  // The server has escaped every text in it.
  holder.innerHTML = result.svg;
  return holder;
}

function conditional(result, { event, inputs, factor, table }) {
  const state = (row, i) => el("td", {}, (row >> (inputs.length - 1 - i)) & 1 ? el("strong", {}, "failed") : "works");
  const head = el("tr", {}, inputs.map((name) => el("th", {}, name)), el("th", { class: "number" }, "Probability that it fails"));
  const rows = table?.map((p, row) => el("tr", {}, inputs.map((_, i) => state(row, i)), el("td", { class: "number" }, figure(p))));
  const content = table ? el("table", { class: "conditional" }, el("thead", {}, head), el("tbody", {}, rows)) : el("p", {}, `A gate (${factor}) of ${count(inputs.length, "input")}. It counts how many have failed, and needs no table.`);
  notice(`The factor of ${event}`, [hint(result.words[event]), el("div", { class: "paths", tabindex: 0 }, content)]);
}

function convergence({ event, changes, trace, tolerance, variables: [{ exact }] }) {
  const x = changes.map((_, i) => i + 1);
  const steps = chart({
    title: "Convergence of the messages",
    x: { title: "Round", log: false },
    y: { title: "Largest relative change", log: true },
    series: [{ x, y: changes.map((each) => Math.max(each, 1e-16)), trace: () => ({ mode: "lines+markers" }) }],
    marks: [{ y: tolerance, label: "Tolerance" }],
  });
  const belief = chart({
    title: `Belief of ${event} by round`,
    x: { title: "Round", log: false },
    y: { title: "Belief (approximate)" },
    series: [{ x, y: trace, trace: () => ({ mode: "lines+markers" }) }],
    marks: exact == null ? [] : [{ y: exact, label: `Exact ${figure(exact)}`, tone: "ok" }],
  });
  return [el("h3", {}, "Convergence"), el("div", { class: "columns" }, steps, belief)];
}

function table(result) {
  const columns = [
    ...eventColumns(result, "Variable"),
    figures(`Belief (${result.method})`, (row) => row.belief),
    figures("Exact", (row) => row.exact),
    { heading: "Error of the belief", number: true, value: (row) => (row.exact ? row.belief / row.exact - 1 : null), show: error },
  ];
  const note = "A variable that only the graph has is given no exact figure.";
  return dataTable({ name: `Beliefs for ${result.event}`, columns, rows: result.variables, note, onChoose: (row) => conditional(result, row) });
}

const caused = events.filter(({ primary }) => !primary);
const controls = { event: one("Event", eventChoices(caused.length ? caused : events)), ...marks.controls };
const panel = controlled(document.getElementById("panel"), { analysis: "factor-graph", fields: FIELDS, controls, show });
panel.about({ network }, { start: true });

// The curves of one event of a fuzzy model. Those of its top event come with every edit.

import { JobPanel, TIME_LIMIT } from "../analyses/job.js";
import { facts, named } from "../analyses/parts.js";
import { $, card, el, fill, hint, listed, warning, withWords } from "../dom.js";
import { figure, percent } from "../figures.js";
import { showComputing } from "../results.js";
import { dataTable, figures } from "../table.js";
import { AXES, membership, probabilityChart, withAndWithout } from "./curves.js";

const TOGETHER = 4;
const NAMED = 8;

const panel = new JobPanel($("other-event"), { analysis: "fuzzy", fields: [TIME_LIMIT], show: (found) => sections((other = found)) });
let wanted = new URLSearchParams(location.search).get("event");
let result, other;

const axis = () => AXES[$("against").value];
const columns = (...cards) => el("div", { class: "columns" }, cards);
const nameColumn = (heading, words) => ({ heading, value: (row) => row.name, show: (row) => named({ words: { [row.name]: row[words] } }, row.name) });

function sections(found) {
  if (!found.cuts) {
    const why = result.method === "possibility" && warning(`The possibility of ${found.event} is unknown. ${found.no_possibility}`);
    return [why, probability(found)];
  }
  const inputs = found.inputs.map(({ name, cuts }) => [name, cuts]);
  return [
    columns(possibility(found), dependencies(found)),
    columns(
      card("What contributes most", ranking(found, "events", "Primary event"), ranking(found, "dependencies", "Dependency"), found.no_contributions),
      inputs.length > 1 && card("The main primary events, each alone", membership("Possibility of primary events", found.levels, inputs, axis())),
    ),
    probability(found),
  ];
}

function possibility(found) {
  const rise = found.without > 0 && `the dependencies add ${percent(found.possibility / found.without - 1)}`;
  return card(
    `Possibility of ${found.event}`,
    facts(["Possibility", figure(found.possibility), "at the curve's peak"], found.dependencies.length && ["Without dependencies", figure(found.without), rise]),
    found.repeated.length > 0 && warning(`Repeated: ${listed(found.repeated, NAMED)}. The method counts each repeat as another event.`),
    withAndWithout(found, axis()),
    hint("Membership says how well each value fits what is known. The wider the curve, the vaguer the data."),
  );
}

function dependencies({ event, levels, dependencies: all }) {
  if (!all.length) return card("Dependencies", hint(`None leads to ${event}. Add one under Edit.`));
  const plot = el("div");
  const strengths = all.filter(({ strength }) => strength).slice(0, TOGETHER);
  const options = all.map(({ name }, i) => el("option", { value: i }, name));
  const list = el("select", { "aria-label": "Dependency", onchange: () => draw() }, strengths.length > 1 && el("option", { value: "" }, "The levels side by side"), options);
  function draw() {
    const one = all[list.value];
    const curves = one ? [one.strength && ["Its level", one.strength], ["The route to its effect", one.route]] : strengths.map(({ name, strength }) => [name, strength]);
    fill(plot, membership("Possibility of dependencies", levels, curves.filter(Boolean), axis()));
  }
  draw();
  return card("Dependencies", el("div", { class: "facts-high row" }, list), plot);
}

function ranking({ event, contributions }, key, heading) {
  const rows = contributions?.[key];
  if (!rows?.length) return null;
  const shown = rows.length < contributions.counts[key] ? ` The largest ${rows.length} of ${contributions.counts[key]}.` : "";
  const note = `How far the possibility of ${event} falls without each.${shown}`;
  return el("div", { class: "short" }, dataTable({ name: `${heading} contributions to ${event}`, rows, note, columns: [nameColumn(heading, "words"), figures("Fall", (row) => row.fall)] }));
}

function probability({ event, probability: found, no_probability: why, no_range: crisp }) {
  const title = `Fuzzy probability of ${event}`;
  if (!found) return card(title, warning(why));
  const [low, high] = found.cuts;
  const hasRange = high[0] > low[0] * (1 + 1e-9);
  return card(
    title,
    facts(["At the means", figure(low.at(-1)), "exact"], hasRange && ["From the lows to the highs", `${figure(low[0])} to ${figure(high[0])}`, "true bounds"]),
    hint("A separate analysis. A repeated event counts once, and the dependencies play no part.", crisp.length > 0 && ` These have one value, and add nothing to the range: ${listed(crisp, NAMED)}.`),
    hasRange && probabilityChart(event, found),
  );
}

function events({ rows, standard, exponent }) {
  const numbers = Object.entries({ Possibility: "possibility", "Without dependencies": "without", Low: "low", Mean: "mean", High: "high" });
  const more = [{ heading: "Fuzziness, m", value: (row) => row.m, number: true }, { heading: "From", value: (row) => row.origin }];
  const note = `Choose one for its curves. The standard probability is ${standard} unless an event has its own, and the exponent is ${exponent}.`;
  const onChoose = ({ name }) => (choose(name), $("top-event").parentElement.scrollTo(0, 0));
  return card("Every event", dataTable({ name: "Fuzzy events", rows, note, onChoose, columns: [nameColumn("Event", "label"), ...numbers.map(([heading, key]) => figures(heading, (row) => row[key])), ...more] }));
}

function choose(name) {
  const list = $("event");
  list.value = name;
  if (list.selectedIndex < 0) list.selectedIndex = 0;
  wanted = list.value;
  history.replaceState(null, "", `?${new URLSearchParams({ event: wanted })}`);
  const isTop = wanted === result.top.event;
  $("other-event").hidden = isTop;
  fill($("top-event"), isTop && sections(result.top));
  if (!isTop) panel.about({ model: $("model").dataset.id, event: wanted }, { start: true });
}

function show() {
  result = JSON.parse($("result").textContent);
  $("event").hidden = $("against").hidden = $("other-event").hidden = !result?.rows;
  fill($("events"), result?.rows && events(result));
  if (!result?.rows) return fill($("top-event"));
  fill($("event"), result.rows.map(({ name, label }) => el("option", { value: name }, withWords(name, label))));
  choose(wanted);
}

$("event").addEventListener("change", ({ target }) => choose(target.value));
$("against").addEventListener("change", () => {
  if (wanted === result.top.event) choose(wanted);
  else if (wanted === other?.event) fill(panel.result, sections(other));
});
$("figures").addEventListener("refreshed", show);
showComputing($("computing"));
show();

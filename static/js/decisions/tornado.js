import { MISSION_TIME, TIME_LIMIT } from "../analyses/job.js";
import { facts, named } from "../analyses/parts.js";
import { canEdit } from "../api.js";
import { chart, escape } from "../charts.js";
import { count, el, hint, listed, warning } from "../dom.js";
import { figure } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { doubtsNotice, quantityOf, tall, targetMark } from "./parts.js";

const BARS = 30;
const LABEL = 48;

export const tornado = {
  analysis: "tornado",
  title: "Tornado",
  fields: [{ name: "factor", label: "Divide and multiply by", value: 10, placeholder: "its error factor" }, MISSION_TIME, TIME_LIMIT],
  show(result, sweepSet) {
    const { event, swings, factor, target, own_values, unused } = result;
    const clipped = swings.filter((swing) => swing.clipped).map((swing) => swing.set);
    const head = [
      el("h2", {}, named(result, event)),
      facts([`${result.design}, as it stands`, figure(result.figure), result.method], target != null && ["Target", figure(target)]),
      doubtsNotice(result),
    ];
    if (!swings.length) return [head, el("p", { class: "notice" }, `Nothing under ${event} can be moved. Choose a lower event, or give its primary events generic sets.`)];
    return [
      head,
      hint(
        `Each value in turn is divided and multiplied by ${factor ?? "its error factor (one that has none stays still)"}.`,
        swings.length > BARS && ` The chart has the ${BARS} widest.`,
        own_values.length > 0 && ` Not moved: ${count(own_values.length, "event")} with no generic set, whose own values are too many or are no plain probability or rate.`,
        unused.length > 0 && ` ${event} does not rest on: ${listed(unused)}.`,
      ),
      clipped.length > 0 && warning(`A probability was clipped at 1 for ${count(clipped.length, "value")}: ${listed(clipped)}.`),
      plot(result),
      table(result, sweepSet),
    ];
  },
};

function plot(result) {
  const shown = result.swings.slice(0, BARS).reverse();
  // A shortened name keeps its rank, so that two never share a bar.
  const label = ({ set }, i) => escape(set.length > LABEL ? `${set.slice(0, LABEL)}… (${shown.length - i})` : set);
  const overlap = shown.some(({ low, high }) => (low / result.figure - 1) * (high / result.figure - 1) > 1e-12);
  const bars = (name, end, tone) => ({
    name,
    // An empty row at the top makes room for the target's label.
    x: [...shown.flatMap((swing) => [result.figure, swing[end], null]), result.figure],
    y: [...shown.flatMap((swing, i) => [label(swing, i), label(swing, i), null]), " "],
    trace: (token) => ({
      line: { color: token(tone), width: overlap && end === "low" ? 8 : 16 },
      hovertext: shown.flatMap((swing) => ["", escape(`${swing.set} at ${figure(swing[`${end}_value`])}: ${figure(swing[end])}`), ""]),
    }),
  });
  const positive = result.figure > 0 && shown.every(({ low, high }) => low > 0 && high > 0);
  const spec = {
    title: `Tornado chart of ${result.event}`,
    x: { title: quantityOf(result), log: positive },
    y: { title: "Set or own value" },
    series: [bars("Raised", "high", "warn"), bars("Lowered", "low", "accent")],
    marks: result.target == null ? [] : [targetMark("x", result.target)],
    table: null,
  };
  return tall(chart(spec), 8 + 1.9 * shown.length);
}

function table({ event, swings }, sweepSet) {
  const columns = [
    { heading: "Set or own value", value: (row) => row.set },
    { heading: "Its value is a", value: (row) => row.quantity },
    figures("Value", (row) => row.value),
    figures("Lowered to", (row) => row.low_value),
    figures("Raised to", (row) => row.high_value),
    figures("Figure when lowered", (row) => row.low),
    figures("Figure when raised", (row) => row.high),
  ];
  const note = canEdit ? "Choose a row to sweep that value." : "The widest swing is first.";
  return dataTable({ name: `Tornado of ${event}`, columns, rows: swings, note, onChoose: canEdit && ((row) => sweepSet(row.set, event)) });
}

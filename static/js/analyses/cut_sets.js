import { count, el, warning } from "../dom.js";
import { whole } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { MISSION_TIME, TIME_LIMIT } from "./job.js";
import { beside, boundsNotice, facts, named, probabilityFact, shareColumn, when, wordsOf } from "./parts.js";

const CALLED_OUT = 12;

export const cutSets = {
  analysis: "cut-sets",
  title: "Cut sets",
  fields: [{ name: "count", label: "How many to list", value: 100 }, MISSION_TIME, TIME_LIMIT],
  show(result, job, tree) {
    const side = [
      facts(["Minimal cut sets", whole(result.count), "all counted"], probabilityFact("Probability", result.figure)),
      boundsNotice(result.figure, tree),
      result.count > 0 && [singlePoints(result, tree), orders(result)],
    ];
    const main = [result.note && warning(result.note), largest(result, tree)];
    return beside(side, result.count > 0 ? main : el("p", { class: "notice" }, `No set of failures brings about ${result.event}.`));
  },
};

function singlePoints({ single_points: points, by_order }, tree) {
  if (by_order[0]) return warning("It occurs with no failure at all.");
  if (!points.length) return el("p", { class: "notice ok" }, "No single point of failure.");
  const link = ({ events: [name] }) => el("button", { class: "button small mono", onclick: () => tree.find(name) }, name);
  const rest = points.length - CALLED_OUT;
  const title = el("strong", {}, `${count(points.length, "single point")} of failure`);
  return el("div", { class: "notice danger stack tight" }, title, el("div", { class: "row" }, points.slice(0, CALLED_OUT).map(link), rest > 0 && `and ${whole(rest)} more`));
}

function orders({ event, by_order }) {
  const columns = [
    { heading: "Order", value: ([order]) => Number(order), number: true, hint: "How many events a cut set has" },
    { heading: "Cut sets", value: ([, number]) => number, show: ([, number]) => whole(number), number: true },
  ];
  return dataTable({ name: `Cut sets of ${event} by order`, columns, rows: Object.entries(by_order) });
}

function largest(result, tree) {
  const described = ({ events }) => events.map((name) => wordsOf(result, name) || name).join(" AND ");
  const order = ({ events }) => (events.length === 1 ? [el("span", { class: "badge danger" }, "single point"), " 1"] : events.length);
  const columns = [
    { heading: "Rank", value: (row) => row.rank, number: true },
    { heading: "Events that occur together", value: ({ events }) => events.join(" * "), show: ({ events }) => events.map((name) => el("div", {}, named(result, name))) },
    { heading: "Description", value: described, fileOnly: true },
    { heading: "Order", value: ({ events }) => events.length, show: order, number: true },
    figures("Probability", (row) => row.probability),
    shareColumn("Share", (row) => row.share, { hint: "Its probability over that of the top event" }),
  ];
  const rows = result.largest.map((row, i) => ({ ...row, rank: i + 1 }));
  const shown = rows.length < result.count ? `The ${whole(rows.length)} most probable. ` : "";
  const note = [shown, "Choose one to see it on the tree. Cut sets overlap, so their shares may add up to more than 100%. ", when(result)];
  return dataTable({ name: `Cut sets of ${result.event}`, columns, rows, note, onChoose: ({ events }) => tree.showTogether(events) });
}

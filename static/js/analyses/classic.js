// The top event's probability again: by the classic methods, and with other limits.

import { count, el, hint, warning } from "../dom.js";
import { hours, percent } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { MISSION_TIME, TIME_LIMIT } from "./job.js";
import { beside, boundsNotice, facts, probabilityFact, when } from "./parts.js";

const ROUNDING = 1e-9;

function error({ error: share }) {
  if (share == null) return "–";
  return Math.abs(share) < ROUNDING ? "none" : `${percent(Math.abs(share))} too ${share > 0 ? "high" : "low"}`;
}

export const classic = {
  analysis: "classic",
  title: "Classic methods",
  fields: [MISSION_TIME, TIME_LIMIT],
  show(result, job, tree) {
    const { event, exact, repeated, methods } = result;
    const side = [
      facts(probabilityFact("Probability", exact)),
      boundsNotice(exact, tree),
      hint(`The tree has ${count(repeated.length, "repeated event")}. The methods beside it are approximate, and are for comparison with older studies. `, when(result)),
    ];
    const columns = [
      { heading: "Method", value: (row) => row.title },
      figures("Probability", (row) => row.probability),
      { heading: "Kind", value: (row) => row.method, show: (row) => el("span", { class: "method" }, row.method) },
      { heading: "Relative error", value: (row) => row.error, show: error, number: true },
      { heading: "Note", value: (row) => row.note, show: (row) => el("span", { class: "hint" }, row.note) },
    ];
    const title = exact.method === "bounds" ? "Decision diagram, upper bound" : "Decision diagram";
    return beside(side, dataTable({ name: `Classic methods for ${event}`, columns, rows: [{ title, note: "", ...exact }, ...methods] }));
  },
};

export const probability = {
  analysis: "probability",
  title: "This event alone",
  subject: "top",
  fields: [MISSION_TIME, TIME_LIMIT],
  show({ events, sequences, blocked, mission_hours }, job, tree) {
    const [event, entry] = Object.entries({ ...events, ...sequences })[0] ?? [];
    if (!entry) return warning(Object.values(blocked));
    tree.redraw?.();
    return [
      facts(probabilityFact(`Probability of ${event}, for a mission of ${hours(mission_hours)}`, entry)),
      boundsNotice(entry, tree),
      hint("Here the whole time limit goes to this one event, and the mission time can be another. At the study's own mission time, a better figure replaces bounds on the fault tree."),
    ];
  },
};

import { count, el } from "../dom.js";
import { figure } from "../figures.js";
import { dataTable, figures } from "../table.js";
import { MISSION_TIME, TIME_LIMIT } from "./job.js";
import { eventColumns, shareColumn, when } from "./parts.js";

// More members than this would unfold most of the tree.
const MOST_SHOWN = 12;

const MEASURES = [
  shareColumn("Fussell-Vesely", (row) => row.fussell_vesely, { hint: "(P − P0) / P: the share that would go if it never occurred" }),
  figures("Birnbaum", (row) => row.birnbaum, "P1 − P0"),
  figures("Diagnostic", (row) => row.diagnostic, "The chance that it has occurred, given the top event"),
  figures("RAW", (row) => row.raw, "Risk achievement worth, P1 / P"),
  figures("RRW", (row) => row.rrw, "Risk reduction worth, P / P0"),
];
const FORMULAS =
  "P1 and P0 are P with the event certain and with it impossible. Fussell-Vesely here is the exact (P − P0) / P, not a sum of cut sets. " +
  "RAW is P1 / P. RRW is P / P0, and ∞ where the top cannot occur without the event.";

export const importance = {
  analysis: "importance",
  title: "Importance",
  fields: [MISSION_TIME, TIME_LIMIT],
  show(result, job, tree) {
    const top = [el("strong", {}, `P = ${figure(result.figure.probability)}, ${result.figure.method}. `), when(result), " "];
    const events = dataTable({
      name: `Importance of events for ${result.event}`,
      columns: [...eventColumns(result), figures("Probability", (row) => row.probability), ...MEASURES],
      rows: result.events,
      note: [top, FORMULAS],
      onChoose: ({ event }) => tree.find(event),
    });
    const members = { heading: "Events", value: (row) => row.events.length, number: true };
    const sets = dataTable({
      name: `Importance of generic sets for ${result.event}`,
      columns: [{ heading: "Generic set", value: (row) => row.set }, members, ...MEASURES],
      rows: result.sets,
      note: `For a set, P1 has every member failed and P0 none. Choosing one shows up to ${MOST_SHOWN} of its members on the tree.`,
      onChoose: (row) => tree.showTogether(row.events.slice(0, MOST_SHOWN)),
    });
    const ofSets = result.sets.length ? sets : el("p", { class: "notice" }, "No event of this tree takes its value from a generic set.");
    const tab = (id, text, selected) => el("button", { role: "tab", "aria-controls": id, "aria-selected": String(selected) }, text);
    return [
      el("div", { class: "tabs", role: "tablist" }, tab("of-events", count(result.events.length, "event"), true), tab("of-sets", count(result.sets.length, "generic set"), false)),
      el("div", { id: "of-events", role: "tabpanel" }, events),
      el("div", { id: "of-sets", role: "tabpanel", hidden: true }, ofSets),
    ];
  },
};

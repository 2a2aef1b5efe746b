// The input reliability estimator's table, from which a value is proposed to a databank.

import { call } from "../api.js";
import { $, el, fill, toast } from "../dom.js";
import { figure, whole } from "../figures.js";
import { dataTable } from "../table.js";
import { GENERATED, follow, provenance } from "./plant.js";

const proposed = new Set();
const twoLines = (first, second) => el("span", {}, first, el("div", { class: "hint nowrap" }, second));
const rate = (heading, value, hint) => ({ heading, value, hint, number: true, show: (row) => (value(row) == null ? "none" : figure(value(row))) });
const count = (heading, value, hint) => ({ heading, value, hint, number: true, show: (row) => whole(value(row)) });

function remark({ estimate }) {
  if (!estimate) return "No time in which it could fail.";
  const few = estimate.too_few ? "Too few failures to rely on." : "";
  return `${few} ${estimate.contradicts_design ? "The log contradicts the design value." : ""}`.trim();
}

function proposal({ proposal: offered }) {
  if (!offered) return "";
  const { databank, about, body } = offered;
  const link = () => el("a", { href: `/databanks/${databank}/proposals/` }, "Proposed");
  const onclick = async ({ target }) => {
    target.disabled = true;
    try {
      await call("POST", `/api/v1/databanks/${databank}/proposals/`, body);
      proposed.add(about);
      target.replaceWith(link());
      toast(`Proposed ${figure(body.rate_per_hour)} per hour for ${about}.`);
    } catch (error) {
      target.disabled = false;
      toast(error.message, "danger");
    }
  };
  return proposed.has(about) ? link() : el("button", { class: "button small", title: `${figure(body.rate_per_hour)} per hour for ${about}`, onclick }, "Propose");
}

const COLUMNS = [
  { heading: "Function", value: (row) => row.function },
  count("Alarms", (row) => row.alarms, "Consequences too"),
  count("Primary", (row) => row.failures),
  count("Hours", (row) => row.hours, "In which it could have been seen to fail"),
  rate("Design rate", (row) => row.design_rate),
  { ...rate("Estimated rate", (row) => row.estimate?.rate), show: ({ estimate }) => (estimate ? twoLines(el("strong", {}, figure(estimate.rate)), estimate.interval.map(figure).join(" to ")) : "none") },
  ...["5%", "95%"].map((heading, i) => ({ heading: `Rate, ${heading}`, value: (row) => row.estimate?.interval[i], fileOnly: true })),
  rate("Counting every alarm", (row) => row.every_alarm_rate, "What the rate would seem without alarm analysis"),
  { ...rate("Availability", (row) => row.estimate?.availability), show: ({ estimate }) => (estimate?.texts ? twoLines(estimate.texts[0], estimate.texts.slice(1).join(" to ")) : "no repair seen") },
  { heading: "Remark", value: remark },
  { heading: "Databank", value: (row) => row.proposal?.about ?? "", show: proposal },
];

follow("estimates/", () => null, (answer) => {
  const { functions: rows, hours, not_in_log: unseen, databanks } = answer;
  if (!rows.length) return fill($("estimates"), el("p", { class: "empty" }, "The log names no function yet. Upload one under On line."));
  return fill(
    $("estimates"),
    answer.generated && el("p", { class: "notice" }, GENERATED),
    dataTable({ name: "Estimates", columns: COLUMNS, rows, note: `From ${whole(hours)} h of log. Rates are per hour, and intervals hold 90%. The design value is the prior, unless the log contradicts it.` }),
    !databanks.length && el("p", { class: "notice" }, "To propose a value, link a databank under Failure data."),
    unseen.length > 0 && el("p", { class: "hint perfect" }, `Not in the log, and so without an estimate: ${unseen.join(", ")}`),
    provenance(answer),
  );
});

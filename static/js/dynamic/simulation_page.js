// A dynamic model's Simulation tab: a run, one history, a sweep and the cross-check.

import { JobPanel } from "../analyses/job.js";
import { canEdit } from "../api.js";
import { $, el } from "../dom.js";
import { refresh } from "../regions.js";
import { showHistory, showRun, showSweep } from "./results.js";

const facts = JSON.parse($("facts").textContent);
const subject = { model: $("model").dataset.id };
const runs = $("runs");
const SEED = { name: "seed", label: "Seed", value: 0 };
const histories = (value) => ({ name: "histories", label: "Histories", value });
const round = (value) => Number(value.toPrecision(6));

const history = new JobPanel($("history"), { analysis: "history", fields: [{ name: "history", label: "History", value: 1 }, SEED], show: showHistory });
history.about(subject);

function replay(number, seed) {
  if (!canEdit) return;
  history.form.elements.history.value = number;
  history.form.elements.seed.value = seed;
  history.run();
  $("history").scrollIntoView({ block: "center" });
}

new JobPanel($("run"), {
  analysis: "simulation",
  fields: [histories(100000), { name: "precision", label: "Or stop at ± (%)", placeholder: "run all" }, SEED],
  show(result, job) {
    if (job.state === "done") refresh();
    return showRun(result, job, replay, job.state === "done" && runs);
  },
  partial: true,
}).about(subject);

new JobPanel($("fixed"), {
  analysis: "fixed-step",
  fields: [histories(2000), { name: "fixed_step", label: `Step (${facts.time_unit})`, value: round(facts.mission_time / 1e5) }, SEED],
  show: showRun,
  partial: true,
}).about(subject);

if ($("sweep")) {
  const now = new Map(facts.constants);
  const constant = el("select", { name: "constant", onchange: suggestRange }, [...now].map(([name, value]) => el("option", { value: name }, `${name} = ${round(value)}`)));
  const sweep = new JobPanel($("sweep"), {
    analysis: "simulation-sweep",
    fields: [{ name: "low", label: "From" }, { name: "high", label: "To" }, { name: "points", label: "Points", value: 7 }, histories(20000), SEED],
    show: showSweep,
    partial: true,
  });
  sweep.form.prepend(el("label", { class: "option" }, "Constant", constant));

  function suggestRange() {
    const value = now.get(constant.value);
    const reach = Math.abs(value) / 2 || 1;
    sweep.form.elements.low.value = round(value - reach);
    sweep.form.elements.high.value = round(value + reach);
  }

  const last = (await sweep.about(subject))?.options.constant;
  if (now.has(last)) constant.value = last;
  else suggestRange();
}

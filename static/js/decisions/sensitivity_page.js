// The sensitivity page: a tab for each chart.

import { el, fill } from "../dom.js";
import { controlled, eventChoices, one, readChoices, several } from "./controls.js";
import { heatMap } from "./heat_map.js";
import { sweep } from "./sweep.js";
import { tornado } from "./tornado.js";

const choices = readChoices();
const events = eventChoices(choices.events);
const sets = choices.sets.map((name) => [name, name]);
const cases = choices.cases.map(({ id, name }) => [id, name]);
const design = () => ({ event: one("Event", events), case: one("Design", [["", "The study"], ...cases]) });
const always = { get value() { return true; }, set value(_) {} };
const swept = {
  set: one("Set or own value", sets),
  events: several("Events", events, [events[0][0]], (name) => name),
  cases: several("Design cases", cases, cases.slice(0, 4).map(([id]) => id), (id, name) => name),
};

const tabs = [
  { ...tornado, controls: { ...design(), own_values: always } },
  { ...sweep, controls: swept },
  sets.length > 1 && { ...heatMap, controls: { ...design(), across: one("Across", sets), up: one("Up", sets, 1) } },
]
  .filter(Boolean)
  .map((tab) => {
    const body = el("section", { class: "card", "aria-label": tab.title, hidden: true });
    const button = el("button", { onclick: () => open(tab.analysis) }, tab.title);
    const panel = controlled(body, { ...tab, show: (result) => tab.show(result, sweepSet) });
    return { ...tab, body, button, panel };
  });

function open(analysis, start = true) {
  const chosen = tabs.find((tab) => tab.analysis === analysis) ?? tabs[0];
  for (const tab of tabs) {
    tab.body.hidden = tab !== chosen;
    tab.button.ariaCurrent = tab === chosen ? "true" : null;
  }
  history.replaceState(null, "", `?analysis=${chosen.analysis}`);
  return chosen.panel.about({}, { start });
}

async function sweepSet(name, event) {
  await open("sweep", false);
  swept.set.value = name;
  swept.events.value = [event];
  clearRange();
  tabs[1].panel.changed();
}

// A range that suited one set would mislead for the next.
function clearRange() {
  for (const end of ["low", "high"]) tabs[1].panel.form.elements[end].value = "";
}

swept.set.element.addEventListener("change", clearRange);
fill(document.getElementById("tabs"), tabs.map(({ button }) => button));
fill(document.getElementById("panels"), tabs.map(({ body }) => body));
open(new URLSearchParams(location.search).get("analysis"));

// The analyses of the event at the top of the tree, in tabs under it.

import { canEdit } from "../api.js";
import { el, fill } from "../dom.js";
import { classic, probability } from "./classic.js";
import { cutSets } from "./cut_sets.js";
import { importance } from "./importance.js";
import { JobPanel } from "./job.js";
import { curve, frequency } from "./time.js";
import { uncertainty } from "./uncertainty.js";

// Each has a `title`, and what a JobPanel takes. Its `show` is given the tree as a third argument.
const TABS = [cutSets, importance, curve, frequency, uncertainty, classic, probability];
const HELP = document.querySelector(".top .help");
const PAGE_HELP = HELP.href;

export class Drawer {
  #top;
  #open = null;
  #tabs = new Map();

  /** `tree` has `find(name)`, `showTogether(names)` and `redraw()`. */
  constructor(element, tree) {
    Object.assign(this, { element, tree });
    for (const tab of TABS) {
      const id = `analysis-${tab.analysis}`;
      const onclick = () => this.#choose(this.#open === tab ? null : tab, { start: true });
      const button = el("button", { "aria-expanded": "false", "aria-controls": id, onclick }, tab.title);
      const body = el("div", { id, class: "drawer-body", role: "region", "aria-label": tab.title, hidden: true });
      const show = (result, job) => tab.show(result, job, { ...tree, tryLonger: () => this.#tabs.get(tab).panel.runLonger() });
      this.#tabs.set(tab, { button, body, panel: new JobPanel(body, { ...tab, show }) });
    }
    const tall = ({ target }) => fill(target, element.classList.toggle("tall") ? "Smaller" : "Larger");
    const tool = (text, onclick) => el("button", { class: "button small quiet", onclick }, text);
    this.tools = el("div", { class: "row", hidden: true }, tool("Larger", tall), tool("Close", () => this.#choose(null)));
    const parts = [...this.#tabs.values()];
    const head = el("div", { class: "drawer-head" }, el("div", { class: "tabs grow" }, parts.map(({ button }) => button)), this.tools);
    fill(element, head, parts.map(({ body }) => body));
  }

  about(top) {
    if (top === this.#top) return;
    this.#top = top;
    const wanted = new URLSearchParams(location.search).get("analysis");
    this.#choose(this.#open ?? TABS.find(({ analysis }) => analysis === wanted) ?? null);
  }

  async tryLonger() {
    await this.#choose(probability);
    if (canEdit) this.#tabs.get(probability).panel.runLonger();
  }

  #choose(chosen, { start = false } = {}) {
    if (chosen !== this.#open) this.tree.showTogether([]);
    this.#open = chosen;
    for (const [tab, { button, body }] of this.#tabs) {
      button.ariaExpanded = String(tab === chosen);
      body.hidden = tab !== chosen;
    }
    this.element.classList.toggle("open", Boolean(chosen));
    this.tools.hidden = !chosen;
    HELP.href = JSON.parse(this.element.dataset.help)[chosen?.analysis] ?? PAGE_HELP;
    const url = new URL(location);
    if (chosen) url.searchParams.set("analysis", chosen.analysis);
    else url.searchParams.delete("analysis");
    history.replaceState(null, "", url);
    return chosen && this.#tabs.get(chosen).panel.about({ [chosen.subject ?? "event"]: this.#top }, { start });
  }
}

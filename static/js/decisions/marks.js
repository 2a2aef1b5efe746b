// What is observed: the marks that a diagnosis and a factor graph take as evidence.

import { canEdit } from "../api.js";
import { el, fill, hint, listed } from "../dom.js";
import { nameKey } from "../results.js";
import { chip } from "./controls.js";

export class Marks {
  #failed = new Map();
  #chips = el("div", { class: "row" });

  /** `controls` holds the options `failed` and `working`, for `controlled`. */
  constructor(element, events, onChange) {
    this.onChange = onChange;
    this.controls = { failed: this.#control(true), working: this.#control(false) };
    const names = new Map(events.map(({ name }) => [nameKey(name), name]));
    const input = el("input", { list: "markable", "aria-label": "An event to mark", placeholder: "An event, by name or words", autocomplete: "off", oninput: () => input.setCustomValidity("") });
    const onsubmit = (event) => {
      event.preventDefault();
      const name = names.get(nameKey(input.value));
      if (!name) {
        input.setCustomValidity("Choose an event from the list. One that has no figure cannot be marked.");
        return input.reportValidity();
      }
      input.value = "";
      this.mark(name, event.submitter.value === "failed");
    };
    const button = (value, text) => el("button", { class: "button", value }, text);
    const list = el("datalist", { id: "markable" }, events.map(({ name, words }) => el("option", { value: name }, words)));
    const form = canEdit && el("form", { class: "row marking", onsubmit }, input, list, button("failed", "Has failed"), button("working", "Is working"));
    fill(element, el("div", { class: "row" }, el("h2", { class: "grow" }, "Observed"), form), this.#chips);
    this.#draw();
  }

  mark(name, failed) {
    if (failed === undefined) this.#failed.delete(name);
    else this.#failed.set(name, failed);
    this.#draw();
    this.onChange();
  }

  /** Buttons that mark one event. */
  buttons(name) {
    const button = (text, failed) => el("button", { class: "button small", "aria-label": `${name}: ${text}`, onclick: () => this.mark(name, failed) }, text);
    return el("span", { class: "nowrap" }, button("failed", true), " ", button("working", false));
  }

  #control(state) {
    const marks = this;
    return {
      get value() {
        return [...marks.#failed].filter(([, failed]) => failed === state).map(([name]) => name);
      },
      set value(names) {
        for (const name of this.value) marks.#failed.delete(name);
        for (const name of names) marks.#failed.set(name, state);
        marks.#draw();
      },
    };
  }

  #draw() {
    const chips = [...this.#failed].map(([name, failed]) => chip(`${name} ${failed ? "has failed" : "is working"}`, failed ? "danger" : "ok", () => this.mark(name)));
    fill(this.#chips, chips.length ? chips : hint("Nothing yet. For an event that is no item, “has failed” means that it has occurred."));
  }
}

/** A result's own evidence in words, since the marks may have moved on. */
export const given = ({ observed }) => (observed.length ? `Given that ${observed.map(([name, failed]) => `${name} ${failed ? "has failed" : "is working"}`).join(", and ")}.` : "With nothing observed.");
export const impossible = (result) => el("p", { class: "notice danger", role: "alert" }, result.impossible);
export const perfect = (result) => result.perfect.length > 0 && hint(`Taken as perfect: ${listed(result.perfect, Infinity)}.`);

// The form of the item that is selected in a diagram. A field is saved when it is left.

import { el, fill } from "../dom.js";

const SETS = "generic-sets";

export class ItemForm {
  #shown = null;
  #inputs = new Map();

  /** `act(action)` resolves to the reason if it is refused. `onLeave()` follows Escape. */
  constructor(element, { act, readOnly, onLeave }) {
    Object.assign(this, { element, act, readOnly });
    element.addEventListener("keydown", ({ key }) => key === "Escape" && onLeave());
  }

  focus() {
    const input = this.element.querySelector("input, select");
    input?.focus();
    input?.select?.();
  }

  /** With `same`, it is the item that is shown already, though its id may have changed. */
  show(shape, symbol, same = false) {
    this.element.hidden = !shape;
    if (!shape) return (this.#shown = null);
    const fields = [...(shape.name ? [{ label: "Name", type: "text", default: "" }] : []), ...symbol.fields];
    const keys = JSON.stringify(fields.map(({ key }) => key));
    if (keys !== this.#shown?.keys || (!same && shape.id !== this.#shown.id)) {
      this.#shown = { keys };
      this.#inputs = new Map();
      this.title = el("h2");
      fill(this.element, this.title, fields.map((field) => this.#field(field, this.#shown)));
    }
    this.#shown.id = shape.id;
    fill(this.title, symbol.title);
    for (const field of fields) {
      const input = this.#inputs.get(field.key);
      const value = field.key ? (shape.values[field.key] ?? field.default) : shape.name;
      // What is being typed, or was refused, stays.
      if (input.dataset.typed) continue;
      if (field.type === "flag") input.checked = /^(true|yes|on|1)$/i.test(value);
      else input.value = value;
    }
    return this.#shown;
  }

  #field({ key, label, type, choices, hint, suggest }, item) {
    const options = choices?.map(([value, words]) => el("option", { value }, words));
    const input = type === "choice" ? el("select", {}, options) : el("input", { type: type === "flag" ? "checkbox" : "text", list: type === "value" ? SETS : suggest || null, autocomplete: "off" });
    const error = el("span", { class: "error", role: "alert" });
    let turn = 0;
    input.disabled = this.readOnly;
    input.oninput = () => (input.dataset.typed = ++turn);
    input.onchange = async () => {
      const [value, mine] = [type === "flag" ? String(input.checked) : input.value, turn];
      const refusal = await this.act(() => ({ verb: key ? "change" : "rename", id: item.id, key, value }));
      if (!refusal && mine === turn) delete input.dataset.typed;
      input.ariaInvalid = Boolean(refusal);
      fill(error, refusal);
      return refusal;
    };
    this.#inputs.set(key, input);
    if (type === "flag") return el("div", {}, el("label", { class: "check" }, input, label), error);
    return el("div", { class: "item-field" }, el("label", {}, el("span", {}, label), input), hint && el("span", { class: "hint" }, hint), error);
  }
}

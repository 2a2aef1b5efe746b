// The viewer's buttons, and its search field.

const TYPING_PAUSE_MS = 200;

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function button(text, label, action) {
  const attributes = { type: "button", class: "button small", title: label, "aria-label": label };
  const element = make("button", attributes, text);
  element.addEventListener("click", action);
  return element;
}

export function group(...children) {
  return make("div", { class: "tree-tools" }, ...children);
}

export class Finder {
  names = [];
  #at = 0;
  #asked = "";
  #turn = 0;
  #timer = 0;

  /** `find(text)` gives names, `mark()` is told when they change, and `show(name)` goes to one. */
  constructor({ find, mark, show, leave }) {
    Object.assign(this, { find, mark, show });
    const label = "Find an event";
    this.input = make("input", { type: "search", placeholder: label, "aria-label": label });
    this.count = make("span", { class: "tree-count", role: "status" });
    this.steps = [
      button("↑", "Previous match", () => this.#step(-1)),
      button("↓", "Next match", () => this.#step(1)),
    ];
    this.element = group(this.input, ...this.steps, this.count);
    this.input.addEventListener("input", () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#search(), TYPING_PAUSE_MS);
    });
    this.input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.#step(event.shiftKey ? -1 : 1);
      else if (event.key === "Escape") leave();
      else return;
      event.preventDefault();
    });
    this.#tell();
  }

  clear() {
    this.input.value = "";
    this.#search();
  }

  /** Search again after an edit, and stay where we are. */
  update() {
    if (this.#asked) this.#search(false);
  }

  async #search(go = true) {
    clearTimeout(this.#timer);
    const turn = ++this.#turn;
    const current = this.names[this.#at];
    this.#asked = this.input.value.trim();
    let names = [];
    let failure = "";
    try {
      if (this.#asked) names = await this.find(this.#asked);
    } catch {
      failure = "Search failed";
    }
    if (turn !== this.#turn) return;
    this.names = names;
    this.#at = go ? 0 : Math.max(0, names.indexOf(current));
    this.#tell(failure);
    this.mark();
    if (go && names.length) this.show(names[0]);
  }

  #step(by) {
    if (this.input.value.trim() !== this.#asked || !this.names.length) return this.#search();
    this.#at = (this.#at + by + this.names.length) % this.names.length;
    this.#tell();
    this.show(this.names[this.#at]);
  }

  #tell(failure) {
    const total = this.names.length;
    const found = total ? `${this.#at + 1} of ${total}` : "No match";
    this.count.textContent = failure || (this.#asked && found);
    for (const step of this.steps) step.disabled = !total;
  }
}

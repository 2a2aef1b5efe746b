// The comments on one event or record, with a field for another.

import { canEdit, get, workspace } from "./api.js";
import { el, fill, hint, moment } from "./dom.js";
import { live } from "./live.js";
import { nameKey } from "./results.js";

export class Comments {
  #all = new Map();
  #about = null;

  /** `onChange` is called when any comment of the study has changed. */
  constructor(element, onChange = () => {}) {
    this.onChange = onChange;
    this.list = el("div", { class: "stack tight" });
    this.text = el("textarea", { name: "text", rows: 2, required: true, class: "grow", "aria-label": "Comment" });
    this.form = el("form", { class: "row end", "data-api": `${workspace}comments/`, hidden: true });
    fill(this.form, this.text, el("button", { class: "button" }, "Comment"));
    fill(element, el("div", { class: "stack tight" }, this.list, canEdit && this.form));
    live.follow();
    live.on("changes", (changes) => changes.some(({ kind }) => kind === "comments") && this.#load());
    this.#load();
  }

  /** Show those on `{ event }`, `{ record }` or both, named by `subject`. New ones go on the record. */
  about(about) {
    this.#about = about;
    this.form.hidden = !about;
    if (about) {
      const { record, event, subject } = about;
      this.form.dataset.body = JSON.stringify(record ? { record, subject } : { event, subject });
      this.text.placeholder = `Comment on ${subject.slice(0, 40)}`;
    }
    this.#draw();
  }

  /** The open comments. */
  get open() {
    return [...this.#all.values()].filter(({ resolved }) => !resolved);
  }

  get shown() {
    const { record, event } = this.#about ?? {};
    return this.open.filter((c) => (record && c.record === record) || (event && c.event && nameKey(c.event) === nameKey(event)));
  }

  async #load() {
    const comments = await get(`${workspace}comments/`).catch(() => null);
    if (!comments) return;
    this.#all = new Map(comments.map((comment) => [comment.id, comment]));
    this.#draw();
    this.onChange();
  }

  #draw() {
    const items = this.shown.map(({ id, version, author, written, text }) => {
      const body = JSON.stringify({ version, resolved: true });
      const attributes = { class: "button small quiet", "data-api": `${workspace}comments/${id}/`, "data-method": "PATCH", "data-body": body };
      const who = el("span", { class: "hint grow" }, el("strong", {}, author), `, ${moment(written)}`);
      const head = el("div", { class: "row" }, who, canEdit && el("button", attributes, "Resolve"));
      return el("div", { class: "comment" }, head, el("p", { class: "lines" }, text));
    });
    fill(this.list, items.length ? items : hint("No open comments here."));
  }
}

// Edits that met someone else's, with both versions to choose from, and edits that were refused.

import { messages } from "../api.js";
import { el, fill, hint } from "../dom.js";
import { KINDS } from "./columns.js";

const SHOWN = 5;
const UNSAID = ["position", "derived", "guide_word", "parameter", "follows_words", "event", "term", "extra", "node", "deviation", "cause", "consequence"];

export function showTroubles(element, grid) {
  const { troubles, authors } = grid.store;
  const state = JSON.stringify([troubles.length, troubles.slice(0, SHOWN).map(({ edit }) => [edit, authors.get(edit.id)])]);
  if (state === element.dataset.state) return;
  element.dataset.state = state;
  const more = troubles.length > SHOWN && hint(`And ${troubles.length - SHOWN} more.`);
  fill(element, troubles.slice(0, SHOWN).map((trouble) => card(trouble, grid)), more);
}

function card(trouble, grid) {
  const { edit, record, errors } = trouble;
  const { store, changes } = grid;
  const { title, up } = KINDS[edit.kind];
  const names = Object.keys(edit.fields ?? edit.base).filter((name) => !UNSAID.includes(name));
  const said = (fields) => names.map((name) => fields[name] || (name === "text" && (fields.words || fields.term))).filter(Boolean).join(", ") || "(empty)";
  const now = () => store.rows.get(edit.id);
  const button = (words, make) => {
    const choose = () => {
      store.troubles.splice(store.troubles.indexOf(trouble), 1);
      grid.act(make());
      changes.onChange();
    };
    return el("button", { class: "button small", onclick: () => grid.run(choose) }, words);
  };
  // A row of its own, beside theirs; or, if all that has gone, at the cursor.
  const beside = () => {
    const old = now() ?? trouble.began ?? edit.fields;
    const above = store.rows.get(old[up]) ?? (up && (grid.cursor.rows[`${up}s`] ?? grid.cursor.layout.lines[grid.cursor.line + 1][`${up}s`]));
    const own = Object.entries(edit.fields).filter(([name]) => ![up, "position"].includes(name));
    return changes.fill({ kind: edit.kind, above }, Object.fromEntries(own));
  };
  const mine = () => (!edit.fields ? [{ id: edit.id, remove: true }] : now() ? [{ id: edit.id, fields: edit.fields }] : beside());
  const version = (whose, text, action) => [el("span", { class: "muted" }, whose), el("span", { class: "lines" }, text ?? el("em", {}, "deleted")), action];
  const heading = (text, action) => el("div", { class: "row" }, el("strong", { class: "grow" }, text), action);
  if (errors) {
    const homeless = up in errors;
    const again = () => setTimeout(() => retype(grid, edit)) && [];
    const remedy = homeless ? button("Put it at the cursor", beside) : "text" in edit.fields && button("Edit it", again);
    return el("div", { class: "clash" }, heading(`A ${title} is not saved. ${messages(errors).join(" ")}`, remedy), version("Yours", said(edit.fields), button("Discard", () => [])));
  }
  const who = store.authors.get(edit.id) ?? "Someone else";
  return el(
    "div",
    { class: "clash" },
    heading(`${who} ${record ? "changed" : "deleted"} a ${title} while you ${edit.fields ? "were editing" : "deleted"} it.`, record && names.includes("text") && edit.fields && button("Keep both", beside)),
    version("Yours", edit.fields && said(edit.fields), button("Keep mine", mine)),
    version("Theirs", record && said(record), button("Take theirs", () => [])),
  );
}

/** Put refused text back in its cell, to be mended. */
function retype(grid, { kind, id, fields }) {
  const { cursor, store } = grid;
  const above = store.rows.get(fields[KINDS[kind].up]);
  grid.run(() => cursor.goTo({ kind, id }) || (above && cursor.goTo(store.children(kind, above.id).at(-1) ?? above), cursor.add(kind)));
  grid.edit();
  grid.input.value = fields.text;
}

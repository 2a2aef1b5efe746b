// Changing rows, and taking changes back.
//
// A change is { create: row }, { id, fields } or { id, remove: true }.

import { toast } from "../dom.js";
import { between, newId } from "../positions.js";
import { nameKey } from "../results.js";
import { KINDS, LEVELS, emptyOf, readDate, saysNoneCredible, typedIn } from "./columns.js";

const REMEMBERED = 200;
const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
const pick = (row, names) => Object.fromEntries(names.filter((name) => row[name] !== undefined).map((name) => [name, row[name]]));
const fieldsOf = (row) => pick(row, [...KINDS[row.kind].own, KINDS[row.kind].up, "position"]);

export class Changes {
  #undo = [];
  #redo = [];

  /** `vocabulary()` gives the guide words and parameters; `onChange` follows every act. */
  constructor(store, vocabulary, onChange) {
    Object.assign(this, { store, vocabulary, onChange });
  }

  /** Make some changes as one act. `place` is where the cursor returns to when it is undone. */
  act(changes, place) {
    if (!changes.length) return;
    this.#undo.push({ changes: this.#apply(changes), place });
    this.#undo = this.#undo.slice(-REMEMBERED);
    this.#redo = [];
  }

  undo() {
    return this.#replay(this.#undo, this.#redo);
  }

  redo() {
    return this.#replay(this.#redo, this.#undo);
  }

  #replay(from, to) {
    const act = from.pop();
    if (!act) return null;
    const going = new Set(act.changes.filter(({ remove }) => remove).map(({ id }) => id));
    const spoilt = ({ id, remove, left }) => {
      const row = this.store.rows.get(id);
      if (!row) return false;
      if (remove && this.store.family(row).some((each) => !going.has(each.id))) return true;
      return Object.entries(left ?? {}).some(([name, value]) => !same(row[name], value));
    };
    if (act.changes.some(spoilt)) return void toast("That has been changed again since, so it stays. The history can revert it.", "warn");
    to.push({ changes: this.#apply(act.changes), place: act.place });
    return act.place;
  }

  /** Gives the changes that take these back. */
  #apply(changes) {
    const { store } = this;
    const going = new Set(changes.filter(({ remove }) => remove).map(({ id }) => id));
    const back = [];
    // By level, so that the server can store a long run of one kind at once.
    const level = ({ create }) => (create ? LEVELS.indexOf(create.kind) : LEVELS.length);
    for (const { create, id, fields, remove } of changes.toSorted((a, b) => level(a) - level(b))) {
      const row = store.rows.get(id);
      if (create) back.push([this.#create(create)]);
      else if (row && !remove) back.push([this.#update(row, fields)]);
      else if (row && !going.has(store.above(row)?.id)) back.push(this.#remove(row, going));
    }
    store.rebuild();
    this.onChange();
    return back.reverse().flat();
  }

  #create(row) {
    this.adopt(this.store.rows.get(row[KINDS[row.kind].up]));
    // A cause that was out of the equation stays out of it.
    this.store.push({ kind: row.kind, id: row.id, version: 0, fields: { ...fieldsOf(row), ...(row.state && { derived: true }) } });
    return { id: row.id, remove: true, left: row.kind === "causes" || row.kind === "nodes" ? {} : pick(row, ["text"]) };
  }

  #update(row, fields) {
    const { kind, id, version } = this.adopt(row);
    // A row that is not saved yet lacks the fields that the server will leave empty.
    const old = Object.fromEntries(Object.keys(fields).map((name) => [name, row[name] ?? emptyOf(name)]));
    this.store.push({ kind, id, version, fields, base: { ...old } });
    if (kind === "causes" && "text" in fields) {
      delete old.term;
      Object.assign(old, row.term ? pick(row, ["text", "term"]) : { text: row.typed });
      return { id, fields: old, left: fields.text && !fields.text.startsWith("=") && !fields.term ? { text: fields.text } : {} };
    }
    return { id, fields: old, left: fields };
  }

  #remove(row, going) {
    const family = this.store.family(row);
    const { kind, id, version } = this.adopt(row);
    this.store.push({ kind, id, version, fields: null, base: pick(row, [kind === "nodes" ? "name" : "text"]) });
    going.add(id);
    return family.map((each) => ({ create: each }));
  }

  /** Give a row that only the equations hold a record, so that it can be changed or hung on. */
  adopt(row) {
    if (!row || row.version) return row;
    const { kind, id } = row;
    this.adopt(this.store.above(row));
    const cause = kind === "causes";
    this.store.push({ kind, id, version: 0, fields: { ...fieldsOf(row), ...(cause && { derived: true }) }, adopts: true });
    return this.store.rows.get(id);
  }

  /** The fields that some typed text stands for. Throws a RangeError if it stands for none. */
  read({ kind, field }, text) {
    if (field === "due") {
      if (text && !readDate(text)) throw new RangeError("Write a date as 2027-03-21, 21.3.2027 or 21 Mar 2027.");
      return { due: readDate(text) };
    }
    return kind === "deviations" ? { text, ...this.#guideWords(text) } : { [field]: text };
  }

  #guideWords(text) {
    const { guide_words, parameters } = this.vocabulary();
    const words = ` ${text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ")} `;
    const said = words.replace(/ (high|higher|excess) /, " more ").replace(/ (low|lower) /, " less ");
    const first = (list, within) =>
      list
        .map((word) => ({ word, at: within.indexOf(` ${word.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ")} `) }))
        .filter(({ at }) => at >= 0)
        .sort((a, b) => a.at - b.at || b.word.length - a.word.length)[0]?.word;
    return { guide_word: first(guide_words, words) ?? first(guide_words, said) ?? "", parameter: first(parameters, words) ?? "" };
  }

  /** The changes that make a blank row real, and those above it. The last is the row's own. */
  fill(blank, fields) {
    const { kind, above } = blank;
    const before = above?.blank ? this.fill(above, {}) : [];
    const parent = before.at(-1)?.create.id ?? above?.id;
    const position = blank.position ?? between(this.store.children(kind, parent).at(-1)?.position, null)[0];
    const empty = kind === "nodes" ? { name: "" } : { text: "", [KINDS[kind].up]: parent };
    return [...before, { create: { kind, id: newId(), position, ...empty, ...fields } }];
  }

  /** The changes for typing `text` in a cell. */
  typing(row, column, text, more = {}) {
    if (text === typedIn(row, column)) return [];
    const deviation = column.kind === "causes" && this.store.above(row);
    const flag = (value) => (deviation.blank ? this.fill(deviation, { no_credible_cause: value }) : [{ id: deviation.id, fields: { no_credible_cause: value } }]);
    if (deviation && saysNoneCredible(text)) {
      const others = this.store.children("causes", deviation.id).filter((cause) => cause.id !== row.id && cause.words && !cause.state);
      if (others.length) throw new RangeError("This deviation has causes. Delete them first.");
      return [...(row.blank ? [] : this.clearing(row, column)), ...flag(true)];
    }
    const cleared = deviation?.no_credible_cause ? flag(false) : [];
    if (!text) return row.blank ? cleared : this.clearing(row, column);
    const fields = { ...more, ...this.read(column, text) };
    if (row.blank) return [...cleared, ...this.fill(row, fields)];
    // Rewording keeps a guide word or a parameter that the new words do not name.
    for (const name of ["guide_word", "parameter"]) if (fields[name] === "") delete fields[name];
    return [...cleared, { id: row.id, fields }];
  }

  /** A row that would be left with nothing in it or under it goes. */
  clearing(row, column) {
    const others = KINDS[row.kind].own.filter((name) => ![column.field, "term", "event", "follows_words", "guide_word", "parameter"].includes(name));
    const holds = (value) => (value && typeof value === "object" ? Object.keys(value).length : value || value === 0);
    const bare = this.store.family(row).length === 1 && !others.some((name) => holds(row[name]));
    return [column.main && bare ? { id: row.id, remove: true } : { id: row.id, fields: this.read(column, "") }];
  }

  /** The changes that put a copy of a row, and of all under it, after that row. */
  copying(row) {
    const family = this.store.family(row);
    const siblings = this.store.children(row.kind, this.store.above(row)?.id);
    const [position] = between(row.position, siblings[siblings.findIndex(({ id }) => id === row.id) + 1]?.position);
    const ids = new Map(family.map(({ id }) => [id, newId()]));
    const name = row.kind === "nodes" ? this.#unused(row.name) : null;
    const events = name ? this.#eventsFor(family.filter(({ kind }) => kind === "deviations"), name) : new Map();
    return family.map((each) => {
      const { up } = KINDS[each.kind];
      const copy = { ...each, id: ids.get(each.id), [up]: ids.get(each[up]) ?? each[up] };
      if (each === row) Object.assign(copy, { position }, name && { name });
      if (each.kind === "deviations") Object.assign(copy, { event: events.get(each.event), follows_words: true, text: each.words });
      if (each.kind === "consequences") copy.event = "";
      // A cause that is a deviation of the node becomes that deviation of the copy.
      if (each.events?.some((event) => events.has(event))) Object.assign(copy, { text: "", term: relinked(each, events) });
      return { create: copy };
    });
  }

  /** New events for the deviations of a copied node, by the old. The copy's causes must know them at once. */
  #eventsFor(deviations, node) {
    const plain = (text, most) => text.replace(/[^\p{L}\p{N}]+/gu, " ").slice(0, most).trim();
    const taken = new Set([...this.store.rows.values()].flatMap(({ event, events }) => events ?? event ?? []).map(nameKey));
    const named = ({ event, words }) => {
      for (let n = 1; ; n++) {
        const name = `${plain(node, 60)} (${plain(words, 60) || "event"}${n > 1 ? ` ${n}` : ""})`;
        if (taken.size < taken.add(nameKey(name)).size) return [event, name];
      }
    };
    return new Map(deviations.filter(({ event }) => event).map(named));
  }

  #unused(name) {
    const taken = new Set(this.store.children("nodes").map((node) => node.name));
    for (let n = 1; ; n++) {
      const copy = `${name} copy${n > 1 ? ` ${n}` : ""}`;
      if (!taken.has(copy)) return copy;
    }
  }
}

const quoted = (name) => `"${name.replace(/\s+/g, " ").replace(/["“”„]/g, "$&$&")}"`;

/** `events` are the names of the term, in the order in which they stand in it. */
function relinked({ term, events }, names) {
  let [done, rest] = ["", term];
  for (const event of events) {
    const [inQuotes, bare] = [rest.indexOf(quoted(event)), rest.indexOf(event)];
    const [at, written] = inQuotes >= 0 && (bare < 0 || inQuotes < bare) ? [inQuotes, quoted(event)] : [bare, event];
    done += rest.slice(0, at) + (names.has(event) ? quoted(names.get(event)) : written);
    rest = rest.slice(at + written.length);
  }
  return done + rest;
}

// The study's lines as this browser knows them: what is typed here, merged with the server's.
//
// A line has `text` as typed, and `base` and `placed`: its text and position on the server at
// `version`, which is 0 until it is saved. `tried` holds texts that were sent but not answered.

import { between, byPosition, newId, nudged } from "../positions.js";
import { match } from "./match.js";

const KIND = "equations";

const blank = (text = "") => ({ id: newId(), text, position: null, version: 0, base: null, placed: null, tried: [] });
const differs = (line) => line.text !== line.base || line.position !== line.placed;

export class Lines {
  /** In the order of the editor. Empty lines at the very end have no position, and are not saved. */
  rows = [];
  #byId = new Map();
  #removed = new Set();
  #buried = new Map();
  #arriving = new Set();
  #leaving = new Set();

  /** `drafts` are lines from `unsaved()` that an earlier visit could not send. */
  constructor(records, drafts = []) {
    for (const draft of drafts) this.#byId.set(draft.id, draft);
    for (const line of this.#byId.values()) (line.removed ? this.#removed : this.#arriving).add(line);
    const stored = new Set(records.map(({ id }) => id));
    for (const { id, version } of drafts) if (version && !stored.has(id)) this.deleted(id, version);
    for (const record of records) this.received(record);
    this.arrange();
    if (this.rows.at(-1).text) this.rows.push(this.#known(blank()));
  }

  get(id) {
    return this.#byId.get(id);
  }

  /** Take in the editor's text after it was edited here. Call `arrange` afterwards. */
  typed(texts) {
    const old = this.rows;
    const found = match(old.map(({ text }) => text), texts);
    const kept = new Set(found);
    const gone = old.filter((_, i) => !kept.has(i));
    gone.forEach((line) => this.#remove(line));
    // A line that was cut and is pasted again before that is saved has only moved.
    const cut = new Map([...this.#removed].filter(({ text }) => text.trim()).map((line) => [line.text, line]));
    this.rows = texts.map((text, j) => {
      let line = old[found[j]];
      if (!line && (line = cut.get(text))) {
        cut.delete(text);
        this.#removed.delete(line);
        Object.assign(line, { removed: false, position: null });
      }
      line ??= this.#known(blank());
      if (line.text !== text) Object.assign(line, { text, refused: null, conflict: line.conflict?.revived ? null : line.conflict });
      if (line.text === line.base && !line.conflict?.revived) line.conflict = null;
      return line;
    });
    this.#place();
    // Deleting one's own side of a conflict must not delete the other side unasked.
    for (const line of gone.filter(({ removed, conflict }) => removed && conflict && !conflict.revived)) {
      this.#revive(Object.assign(line, { text: line.base, position: line.placed }), line.conflict.author);
    }
  }

  /** The edits that the server lacks, noted as sent. */
  outgoing(most) {
    const lines = this.unsaved().filter((line) => line.removed || !(line.conflict || line.refused));
    return lines.slice(0, most).map((line) => {
      const { id, version, text, position, base } = line;
      const edit = { kind: KIND, id, version, base: { text: base ?? text } };
      if (line.removed) return { ...edit, fields: null };
      if (!line.tried.includes(text)) line.tried.push(text);
      return { ...edit, fields: { ...(text !== base && { text }), ...(position !== line.placed && { position }) } };
    });
  }

  unsaved() {
    return [...this.#removed, ...this.rows.filter((line) => line.position && differs(line))];
  }

  answered({ id, version }, { status, record, errors }) {
    if (record) this.received(record);
    else if (status !== "invalid") this.deleted(id, version, undefined, { asked: status === "saved" });
    const line = this.get(id);
    if (line) Object.assign(line, { tried: [], refused: errors });
  }

  /** The server's version of a line. Call `arrange` after a round of these and of `deleted`. */
  received({ id, version, text, position }, author) {
    let line = this.get(id);
    if (version <= (line?.version ?? this.#buried.get(id) ?? 0)) {
      if (line?.conflict && version === line.version) line.conflict.author ??= author;
      return;
    }
    if (!line) this.#arriving.add((line = this.#known({ ...blank(text), id, base: text })));
    if (text !== line.base && !line.tried.includes(text)) {
      const mine = line.text !== line.base && line.text !== text;
      if (line.removed) this.#revive(line, author);
      else line.conflict = mine ? { author } : null;
      if (!mine || line.conflict?.revived) line.text = text;
    }
    if (line.position === line.placed) line.position = position;
    Object.assign(line, { version, base: text, placed: position });
  }

  deleted(id, version, author, { asked = false } = {}) {
    const line = this.get(id);
    this.#buried.set(id, Math.max(version, this.#buried.get(id) ?? 0));
    if (!line || version < line.version) return;
    this.#byId.delete(id);
    this.#removed.delete(line);
    if (line.removed) return;
    if (differs(line) || asked) {
      // What is typed here stays, as a new record, unless its author gives it up.
      const conflict = asked ? null : { author, gone: true };
      this.#known(Object.assign(line, blank(line.text), { position: nudged(line.position), conflict }));
    } else {
      this.#arriving.delete(line);
      this.#leaving.add(line);
    }
  }

  /** End a conflict with "mine", "theirs" or "both". */
  choose(line, choice) {
    const { gone, revived } = line.conflict;
    line.conflict = null;
    const drop = gone ? choice === "theirs" : revived && choice === "mine";
    if (drop) {
      this.#remove(line);
      this.#leaving.add(line);
    } else if (!gone && !revived && choice !== "mine") {
      if (choice === "both") this.rows = this.rows.toSpliced(this.rows.indexOf(line) + 1, 0, this.#known(blank(line.text)));
      line.text = line.base;
      this.#place();
    }
    this.arrange();
  }

  /** Bring `rows` up to date with what has come and gone. */
  arrange() {
    const lines = [...this.rows.filter((line) => !this.#leaving.has(line)), ...this.#arriving];
    this.rows = [...lines.filter(({ position }) => position).sort(byPosition), ...lines.filter(({ position }) => !position)];
    if (!this.rows.length) this.rows.push(this.#known(blank()));
    this.#arriving.clear();
    this.#leaving.clear();
  }

  #known(line) {
    this.#byId.set(line.id, line);
    return line;
  }

  #remove(line) {
    if (line.version || line.tried.length) this.#removed.add(Object.assign(line, { removed: true }));
    else this.#byId.delete(line.id);
  }

  #revive(line, author) {
    this.#removed.delete(line);
    this.#arriving.add(Object.assign(line, { removed: false, conflict: { author, revived: true } }));
  }

  #place() {
    const { rows } = this;
    const end = rows.findLastIndex((line) => line.position || line.text) + 1;
    for (let i = 0; i < end; i++) {
      if (rows[i].position) continue;
      let j = i;
      while (j < end && !rows[j].position) j++;
      const places = between(rows[i - 1]?.position, j < end ? rows[j].position : null, j - i);
      places.forEach((position, k) => (rows[i + k].position = position));
    }
  }
}

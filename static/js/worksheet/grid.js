// The grid: one text field that moves from cell to cell, and what can be done from there.

import { storable } from "../api.js";
import { count, el, toast } from "../dom.js";
import { between } from "../positions.js";
import { columnsFor, pasting, readBlock, writeBlock } from "./clipboard.js";
import { INTENT, KINDS, NAME, kindAbove, mainColumn, shownIn, typedIn } from "./columns.js";
import { Cursor } from "./cursor.js";
import { Suggestions } from "./suggestions.js";
import { View } from "./view.js";

export class Grid {
  /** The cell that is being typed in, as it was when that began: { row, column, was }. */
  editing = null;

  /** `onMove` is called when the cursor has moved, or the rows have changed. */
  constructor(element, { changes, cells, columns, readOnly, onMove }) {
    Object.assign(this, { changes, cells, readOnly, onMove, store: changes.store });
    this.cursor = new Cursor(this.store, columns);
    this.view = new View(element, cells.content, () => this.#mark());
    // It always has the focus, so that no keystroke is lost and every input method works.
    this.input = el("textarea", { id: "cell", class: "cell-input", rows: 1, readonly: readOnly, "aria-controls": "suggestions", "aria-describedby": "keys" });
    this.suggestions = new Suggestions(this.input, cells.settings, changes.vocabulary, () => this.run(() => {}));
    // A grid may hold nothing but rows and cells.
    this.view.body.append(el("div", { role: "row" }, el("div", { role: "gridcell" }, this.input, this.suggestions.list)));
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("blur", () => document.hasFocus() && this.editing && this.run(() => {}, { focus: false }));
    this.input.addEventListener("paste", (event) => this.#paste(event));
    this.input.addEventListener("copy", (event) => this.#copy(event));
    this.input.addEventListener("cut", (event) => this.#copy(event) && this.run(() => this.clear()));
    element.addEventListener("mousedown", (event) => this.#pointed(event));
  }

  /** After the rows have changed. */
  refresh() {
    this.cursor.arrange();
    this.cells.index(this.store);
    if (!this.#running) this.draw();
  }

  draw() {
    this.view.show(this.cursor.layout, this.cursor.columns);
    this.onMove();
  }

  #running = false;

  /** Finish the cell, do something, and show where that has led. A RangeError is told to the user. */
  run(command, { focus = true, top = false, select = false } = {}) {
    const { cursor, view } = this;
    this.#running = true;
    try {
      const typed = this.commit();
      cursor.corner = select ? (cursor.corner ?? { line: cursor.line, index: cursor.index }) : null;
      command(typed);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      toast(error.message, "warn");
    } finally {
      this.#running = false;
    }
    if (view.layout !== cursor.layout || view.columns !== cursor.columns) view.show(cursor.layout, cursor.columns);
    view.reveal(cursor.line, cursor.index, { top });
    this.#mark();
    if (focus) this.input.focus({ preventScroll: true });
    this.onMove();
  }

  /** Edit the cursor's cell, starting from what it holds. */
  edit() {
    if (this.readOnly || this.editing) return;
    this.input.value = typedIn(this.cursor.row, this.cursor.column);
    this.#typed();
  }

  cancel() {
    this.editing = null;
    this.input.value = "";
    this.suggestions.close();
    this.#mark();
  }

  #typed() {
    const { cursor } = this;
    if (!this.editing) {
      cursor.hold();
      cursor.corner = null;
      this.editing = { row: cursor.row, column: cursor.column, was: typedIn(cursor.row, cursor.column) };
      this.view.reveal(cursor.line, cursor.index);
      this.#mark();
    }
    if (cursor.row.id === this.editing.row.id) this.suggestions.update(cursor.layout, cursor.rows, cursor.column);
    this.#place();
  }

  /** Store what is typed. Tells whether there was anything. */
  commit() {
    if (!this.editing) return false;
    const { row: began, column, was } = this.editing;
    const { chosen } = this.suggestions;
    const text = storable(chosen?.value ?? this.input.value).trim();
    const row = began.blank ? began : this.store.rows.get(began.id);
    let changes = [];
    if (text !== was && (!row || ![was, text].includes(typedIn(row, column)))) {
      // Someone else got there while this was being typed.
      const edit = { kind: began.kind, id: began.id, fields: this.changes.read(column, text) };
      this.store.troubles.push({ edit, record: row, began });
      this.changes.onChange();
    } else if (text !== was) changes = this.changes.typing(row, column, text, row.blank ? chosen?.more : {});
    this.cancel();
    this.act(changes, column);
    return Boolean(text);
  }

  /** Make changes, and go to the last row that they create. */
  act(changes, column = this.cursor.column, goal = changes.findLast(({ create }) => create)?.create) {
    if (!changes.length || this.readOnly) return;
    const { cursor } = this;
    const place = { row: goal ?? cursor.row, column };
    cursor.release();
    this.changes.act(changes, place);
    if (goal?.kind === column.kind) cursor.goTo(goal, column);
    else if (goal) cursor.go(cursor.layout.lineOf(goal), cursor.index);
  }

  /** The next row at this level; from an empty row, at the level above. */
  enter(options) {
    const { cursor } = this;
    const { row, column } = cursor;
    if (this.readOnly || column.axis) return cursor.step(1);
    if (row.kind === "nodes" && !options?.before) return column === NAME ? cursor.goTo(row, INTENT) : cursor.add("deviations");
    let level = row;
    while (level.blank && level.kind !== "nodes") level = cursor.rows[kindAbove(level.kind)];
    return cursor.add(level.kind, options);
  }

  add(kind) {
    if (!this.readOnly) this.cursor.add(kind);
  }

  clear() {
    const { row, column } = this.cursor;
    this.act(this.changes.typing(row, column, ""));
  }

  remove() {
    const { row } = this.cursor;
    if (row.blank || this.readOnly) return;
    const below = this.store.family(row).length - 1;
    this.act([{ id: row.id, remove: true }]);
    if (below) toast(`Deleted the ${KINDS[row.kind].title} and ${count(below, "row")} under it. Ctrl Z brings them back.`);
  }

  duplicate(row = this.cursor.row) {
    if (row.blank) return;
    const changes = this.changes.copying(row);
    this.act(changes, mainColumn(row.kind), changes[0].create);
  }

  /** Swap the cursor's row with the one before or after it. */
  shift(by) {
    const { row } = this.cursor;
    const siblings = this.store.children(row.kind, this.store.above(row)?.id);
    const at = siblings.findIndex(({ id }) => id === row.id);
    if (at < 0 || !siblings[at + by]) return;
    const [low, high] = by > 0 ? [at + 1, at + 2] : [at - 2, at - 1];
    // Causes that only the equation holds would close ranks around it, so they get records first.
    if (row.kind === "causes" && !this.readOnly) siblings.forEach((each) => this.changes.adopt(each));
    this.act([{ id: row.id, fields: { position: between(siblings[low]?.position, siblings[high]?.position)[0] } }]);
  }

  /** `way` is "undo" or "redo". */
  replay(way) {
    this.cursor.release();
    const place = this.changes[way]();
    this.cursor.arrange();
    if (place) this.cursor.goTo(place.row, place.row.kind === place.column.kind ? place.column : undefined);
  }

  /** Go to the next cell that holds some text. */
  find(text, by = 1) {
    const { cursor } = this;
    const [sought, width] = [text.toLowerCase(), cursor.columns.length];
    const size = cursor.layout.lines.length * width;
    for (let n = 1; n <= size; n++) {
      const at = (cursor.line * width + cursor.index + n * by + size) % size;
      const [line, index] = [Math.floor(at / width), at % width];
      const [row, column] = [cursor.rowAt(line, index), cursor.columnAt(line, index)];
      const repeats = (column === INTENT && index > 1) || cursor.layout.lines[line - 1]?.[row.kind] === row;
      const said = `${shownIn(row, column)}\n${typedIn(row, column)}\n${(column.main && row.event) || ""}`;
      if (!repeats && said.toLowerCase().includes(sought)) return cursor.go(line, index);
    }
    throw new RangeError(`No cell holds “${text}”.`);
  }

  #paste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (this.readOnly || (this.editing && !text.includes("\t"))) return;
    const block = readBlock(text);
    event.preventDefault();
    if (block.length === 1 && block[0].length === 1) {
      this.input.value = block[0][0];
      return this.#typed();
    }
    this.run(() => {
      const { row, column, columns } = this.cursor;
      const start = row.kind === "nodes" ? NAME : column;
      const filled = columnsFor(block, columns, start);
      if (!start.main) return this.act(this.#overwriting(block, filled), column, null);
      const changes = pasting(block, filled, row, this.changes);
      this.act(changes, start, changes.findLast(({ create }) => create.kind === row.kind)?.create);
      toast(`Pasted ${count(block.length, "line")} into: ${filled.map(({ title }) => title.toLowerCase()).join(", ")}.`);
    });
  }

  /** Ranks, owners and dates go into the rows that are there, from the cursor's down. */
  #overwriting(block, columns) {
    const { layout, line, column } = this.cursor;
    const rows = [...new Set(layout.lines.slice(line).map((each) => each[column.kind]))].filter((row) => row && !row.blank);
    if (rows.length < block.length || columns.some(({ kind }) => kind !== column.kind)) {
      throw new RangeError("To paste new rows, start in a column of words, such as Cause.");
    }
    return block.map((cells, i) => ({ id: rows[i].id, fields: Object.assign({}, ...columns.map((each, c) => this.changes.read(each, cells[c] ?? ""))) }));
  }

  #copy(event) {
    if (this.editing) return false;
    const { cursor } = this;
    const { top, bottom, left, right } = cursor.range;
    const text = (line, index) => {
      const [row, column] = [cursor.rowAt(line, index), cursor.columnAt(line, index)];
      const repeats = (line > top && cursor.rowAt(line - 1, index) === row) || (column === INTENT && index > Math.max(left, 1));
      return repeats ? "" : typedIn(row, column);
    };
    const span = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
    event.clipboardData.setData("text/plain", writeBlock(span(top, bottom).map((line) => span(left, right).map((index) => text(line, index)))));
    event.preventDefault();
    return !cursor.corner;
  }

  #pointed(event) {
    const cell = event.target.closest(".cell");
    if (!cell || event.target.closest("a") || event.button) return;
    event.preventDefault();
    const { row, place } = cell;
    // Finishing the cell that was being typed in may move the lines.
    const go = (typed) => this.cursor.go(typed && this.cursor.layout.lineOf(row) >= 0 ? this.cursor.layout.lineOf(row) : place.line, place.column);
    this.run(go, { select: event.shiftKey });
    if (event.detail === 2) this.edit();
  }

  #mark() {
    const { cursor, view, input } = this;
    if (view.layout !== cursor.layout) return;
    const { top, bottom, left, right } = cursor.range;
    const current = view.cell(cursor.line, cursor.index);
    for (const cell of view.cells()) {
      const { line, column } = cell.place;
      const selected = cell === current || (cursor.corner && line >= top && line <= bottom && column >= left && column <= right);
      if (selected || cell.ariaSelected) cell.ariaSelected = selected ? "true" : null;
      cell.classList.toggle("current", cell === current);
    }
    input.classList.toggle("editing", Boolean(this.editing));
    input.ariaLabel = `${cursor.column.title}, ${cursor.rows.block.number}: ${shownIn(cursor.row, cursor.column) || "empty"}`;
    this.#place();
  }

  #place() {
    const { view, input, suggestions } = this;
    const cell = view.cell(this.cursor.line, this.cursor.index)?.getBoundingClientRect();
    if (!cell) return;
    const body = view.body.getBoundingClientRect();
    const width = this.editing ? Math.max(cell.width, 120) : cell.width;
    const [top, left] = [cell.top - body.top, Math.min(cell.left - body.left, body.width - width)];
    Object.assign(input.style, { top: `${top}px`, left: `${left}px`, width: `${width}px`, height: `${cell.height}px` });
    if (!this.editing) return;
    const height = Math.max(cell.height, input.scrollHeight + 4);
    input.style.height = `${height}px`;
    const { list } = suggestions;
    const fits = cell.top + height + list.offsetHeight < view.scroller.getBoundingClientRect().bottom;
    Object.assign(list.style, { top: `${fits ? top + height : top - list.offsetHeight}px`, left: `${Math.min(left, body.width - list.offsetWidth)}px` });
  }
}

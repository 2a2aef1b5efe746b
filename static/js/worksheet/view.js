// Draws the blocks that are in sight, and leaves room for the rest.

import { el, fill } from "../dom.js";
import { INTENT, NAME } from "./columns.js";

const MARGIN = 300;
const GUESS = 44;

export class View {
  #heights = new Map();
  #drawn = new Map();
  #tops = [0];
  #anchor = null;

  /** `content(row, column, line)` fills a cell; `onDraw` follows each drawing. */
  constructor(scroller, content, onDraw) {
    Object.assign(this, { scroller, content, onDraw });
    this.head = el("div", { class: "sheet-head", role: "row" });
    this.shown = el("div", { class: "sheet-shown", role: "rowgroup" });
    this.body = el("div", { class: "sheet-body" }, this.shown);
    fill(scroller, this.head, this.body);
    scroller.addEventListener("scroll", () => scroller.scrollTop !== this.#anchor?.scroll && this.#draw());
    new ResizeObserver(() => this.layout && this.#draw()).observe(scroller);
  }

  show(layout, columns) {
    if (columns !== this.columns) {
      this.scroller.style.setProperty("--columns", columns.map(({ width }) => width).join(" "));
      const heading = ({ title, axis, heading }) =>
        el("div", { role: "columnheader", title, class: axis }, axis ? [el("small", {}, axis === "severity" ? heading : ""), axis[0].toUpperCase()] : title);
      fill(this.head, columns.map(heading));
    }
    Object.assign(this, { layout, columns });
    this.#drawn = new Map();
    this.#measure();
    // What was at the top stays there, whatever has come or gone above it.
    const kept = this.#anchor && layout.blocks.find(({ id }) => id === this.#anchor.id);
    this.#draw(kept && { index: kept.index, offset: this.#anchor.offset });
  }

  /** The element of a cell, if it is drawn. */
  cell(line, column) {
    const { block } = this.layout.lines[line];
    const cells = [...(this.#drawn.get(block.id)?.children ?? [])];
    return cells.findLast(({ place }) => place.line <= line && place.column <= column && place.until > column);
  }

  cells() {
    return [...this.#drawn.values()].flatMap((block) => [...block.children]);
  }

  reveal(line, column, { top = false } = {}) {
    const { scroller } = this;
    if (top || !this.cell(line, column)) this.#draw({ index: this.layout.lines[line].block.index, offset: top ? 0 : -scroller.clientHeight / 3 });
    const [cell, frame] = [this.cell(line, column).getBoundingClientRect(), scroller.getBoundingClientRect()];
    const [above, below] = [cell.top - frame.top - this.head.offsetHeight, cell.bottom + 60 - frame.top - scroller.clientHeight];
    scroller.scrollTop += above < 0 ? above : Math.max(0, Math.min(above, below));
    const [left, right] = [cell.left - frame.left, cell.right - frame.left - scroller.clientWidth];
    scroller.scrollLeft += left < 0 ? left : Math.max(0, Math.min(left, right));
    if (scroller.scrollTop !== this.#anchor.scroll) this.#draw();
  }

  #measure() {
    let top = 0;
    this.#tops = [0, ...this.layout.blocks.map(({ id, lines }) => (top += this.#heights.get(id) ?? GUESS * lines.length))];
    this.body.style.height = `${top + this.scroller.clientHeight / 2}px`;
  }

  #at(y) {
    const after = this.#tops.findIndex((top) => top > y);
    return Math.max(0, (after < 0 ? this.layout.blocks.length : after) - 1);
  }

  /** Draw around a block that is to be `offset` above the top; by default, the one that is there. */
  #draw(wanted) {
    const { scroller, layout } = this;
    const index = wanted?.index ?? this.#at(scroller.scrollTop);
    const offset = wanted?.offset ?? scroller.scrollTop - this.#tops[index];
    // Blocks may prove shorter than was guessed, and then more of them are needed.
    for (let round = 0, settled = false; round < 4 && !settled; round++) {
      const y = Math.max(0, this.#tops[index] + offset);
      const blocks = layout.blocks.slice(this.#at(y - MARGIN), this.#at(y + scroller.clientHeight + MARGIN) + 1);
      this.#drawn = new Map(blocks.map((block) => [block.id, this.#drawn.get(block.id) ?? this.#block(block)]));
      const elements = [...this.#drawn.values()];
      if (elements.length !== this.shown.children.length || elements.some((each, i) => each !== this.shown.children[i])) fill(this.shown, elements);
      settled = true;
      for (const [id, element] of this.#drawn) {
        const { height } = element.getBoundingClientRect();
        settled &&= Math.abs(this.#heights.get(id) - height) < 0.5;
        this.#heights.set(id, height);
      }
      if (!settled) this.#measure();
      this.shown.style.top = `${this.#tops[blocks[0].index]}px`;
    }
    const y = this.#tops[index] + offset;
    if (Math.abs(scroller.scrollTop - y) >= 1) scroller.scrollTop = y;
    const first = this.#at(scroller.scrollTop);
    this.#anchor = { id: layout.blocks[first].id, offset: scroller.scrollTop - this.#tops[first], scroll: scroller.scrollTop };
    this.onDraw();
  }

  #block(block) {
    const { lines, start, opens, closes } = block;
    const cell = (column, i, span, from, until) => {
      const row = lines[i][column.kind];
      const goesOn = column.kind === "deviations" && !opens;
      const style = `grid-area: ${i + 1} / ${from + 1} / span ${span} / ${until + 1}`;
      const attributes = { role: "gridcell", class: `cell ${column.kind} ${column.axis ?? column.field}`, style, "data-blank": row.blank };
      return Object.assign(el("div", attributes, !goesOn && this.content(row, column, lines[i])), { row, place: { line: start + i, column: from, until } });
    };
    if (!lines[0].deviations) return el("div", { class: "block banner", role: "row" }, cell(NAME, 0, 1, 0, 1), cell(INTENT, 0, 1, 1, this.columns.length));
    const cells = lines.flatMap((line, i) =>
      this.columns.flatMap((column, c) => {
        const covered = (other) => other?.[column.kind] === line[column.kind];
        return covered(lines[i - 1]) ? [] : cell(column, i, lines.filter(covered).length, c, c + 1);
      }),
    );
    return el("div", { class: `block${closes ? " closes" : ""}`, role: "row" }, cells);
  }
}

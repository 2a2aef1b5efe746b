// A diagram that can be panned, zoomed and selected in. The server says what is in it:
// see hazop/systems/diagram. It needs css/diagram.css, and an element that has a height.

import { el, fill, svg } from "../dom.js";
import { Camera } from "../tree/camera.js";
import { around, boxesOf, curvesOf, nextToward } from "./geometry.js";

const MARGIN = { side: 50, top: 30, bottom: 50 };
const LINE = 15;
const LONGEST = 26;
// As css/diagram.css sets them.
const FONTS = { name: "600 13px", mark: "600 12px", note: "11px" };
// A long note of an edge is drawn only where the edge runs this far across.
const [SHORT_NOTE, ROOM_FOR_NOTES] = [12, 150];
const [FAR, LEGIBLE, MOST_LARGER] = [0.6, 0.85, 2];
const CLEAR = 0.92;
const ZOOM = 1.25;
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const short = (text) => (text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text);
const ARROW = "M0 0l-11-5v10z";

const ruler = document.createElement("canvas").getContext("2d");
const FAMILY = getComputedStyle(document.body).fontFamily;

/** A line of text on a plate, which hides any link that runs under it. */
function written(kind, words, x, y) {
  ruler.font = `${FONTS[kind]} ${FAMILY}`;
  const { width } = ruler.measureText(words);
  return [svg("rect", { class: `plate under-${kind}`, x: x - width / 2, y: y - 11, width, height: LINE }), svg("text", { x, y, class: kind }, words)];
}

/** A node's symbol around (0, 0). */
const glyph = ({ path, detail, letters, solid }) => [
  svg("path", { d: path, class: solid ? "outline solid" : "outline" }),
  detail && svg("path", { d: detail, class: "detail" }),
  letters && svg("text", { y: 4, class: "letters" }, letters),
];

export function icon(symbol) {
  const size = symbol.type === "node" ? Math.max(symbol.width, symbol.height, 28) + 6 : 34;
  const drawn = {
    node: () => glyph(symbol),
    group: () => svg("rect", { x: -15, y: -11, width: 30, height: 22, rx: 6, class: "detail" }),
    edge: () => [svg("path", { d: "M-15 0h28", class: `line ${symbol.dashed ? "dashed" : ""}` }), symbol.arrow && svg("path", { d: ARROW, class: "tip", transform: "translate(16 0)" })],
  };
  return svg("svg", { class: "diagram-icon", viewBox: `${-size / 2} ${-size / 2} ${size} ${size}`, "aria-hidden": "true" }, drawn[symbol.type]());
}

export class DiagramView {
  shapes = new Map();
  symbols = {};
  selected = null;
  boxes = new Map();
  #curves = new Map();
  #marks = new Map();
  #largest = MOST_LARGER;
  #faulty = new Set();
  #elements = new Map();
  #fitting = true;

  /** `notes: false` leaves out each shape's second line. */
  constructor(element, { label = "Diagram", notes = true, onSelect = () => {} } = {}) {
    Object.assign(this, { element, notes, onSelect });
    this.content = svg("g");
    this.overlay = svg("g");
    this.world = svg("g", {}, this.content, this.overlay);
    this.stage = el("div", { class: "diagram-stage", tabindex: 0, role: "application", "aria-label": label }, svg("svg", {}, this.world));
    this.said = el("p", { class: "unseen", role: "status" });
    const zoom = (text, title, onclick) => el("button", { class: "button small", title, "aria-label": title, onclick }, text);
    const zooms = el("div", { class: "diagram-zoom" }, zoom("−", "Zoom out", () => this.camera.zoom(1 / ZOOM)), zoom("+", "Zoom in", () => this.camera.zoom(ZOOM)), zoom("Fit", "Fit", () => this.fit()));
    this.frame = el("div", { class: "diagram-frame" }, this.stage, zooms, this.said);
    element.classList.add("diagram");
    element.append(this.frame);
    this.camera = new Camera(this.stage, () => this.#paint());
    this.camera.leastScale = 0.03;
    this.stage.addEventListener("click", (event) => this.click(this.shapeAt(event)));
    this.stage.addEventListener("keydown", (event) => this.key(event) !== false && event.preventDefault());
    new ResizeObserver(() => {
      this.camera.measure();
      if (!this.camera.chosen) this.fit();
    }).observe(this.stage);
  }

  show({ shapes, symbols }) {
    this.symbols = symbols;
    this.shapes = new Map(shapes.map((shape) => [shape.id, shape]));
    this.draw();
    if (this.#fitting && shapes.length) this.fit();
    if (!this.shapes.has(this.selected)) this.selected = null;
  }

  /** Results to draw, by a shape's id: { lines, tone }. */
  mark(marks) {
    this.#marks = new Map(Object.entries(marks ?? {}));
    this.draw();
  }

  /** The ids of the shapes that have an error. */
  flag(ids) {
    this.#faulty = new Set(ids);
    for (const [id, element] of this.#elements) element.classList.toggle("faulty", this.#faulty.has(id));
  }

  draw() {
    const shapes = [...this.shapes.values()];
    this.boxes = boxesOf(shapes, this.symbols);
    this.#curves = curvesOf(shapes, this.boxes);
    const ordered = ["group", "edge", "node"].flatMap((type) => shapes.filter((shape) => this.typeOf(shape) === type));
    this.#elements = new Map(ordered.map((shape) => [shape.id, this.#drawn(shape)]));
    this.content.replaceChildren();
    for (const element of this.#elements.values()) this.content.append(element);
    this.#largest = this.#roomForWords(shapes);
    this.#paint();
  }

  /** How much larger the words of marked nodes can be drawn before two in one row touch. */
  #roomForWords(shapes) {
    const nodes = shapes.filter((shape) => this.typeOf(shape) === "node" && this.#marks.has(shape.id));
    const spans = nodes.map(({ id }) => {
      const plates = [...this.#elements.get(id).querySelectorAll(".plate:not(.under-note)")];
      return { ...this.boxes.get(id), half: Math.max(1, ...plates.map((plate) => plate.getAttribute("width") / 2)) };
    });
    spans.sort((a, b) => a.y - b.y || a.x - b.x);
    const room = (span, i) => (i && span.y === spans[i - 1].y ? (CLEAR * (span.x - spans[i - 1].x)) / (span.half + spans[i - 1].half) : Infinity);
    return Math.max(1, spans.reduce((least, span, i) => Math.min(least, room(span, i)), MOST_LARGER));
  }

  typeOf = (shape) => this.symbols[shape.symbol].type;
  boxOf = (id) => this.boxes.get(id) ?? this.#curves.get(id);
  shapeAt = ({ target }) => this.shapes.get(target.closest("[data-shape]")?.dataset.shape);

  pointAt({ clientX, clientY }) {
    const { left, top } = this.stage.getBoundingClientRect();
    const { x, y, scale } = this.camera;
    return { x: (clientX - left - x) / scale, y: (clientY - top - y) / scale };
  }

  fit() {
    if (!this.boxes.size || !this.camera.width) return;
    const area = around([...this.boxes.values(), ...this.#curves.values()], MARGIN);
    const scale = this.camera.scaleToFit(area);
    this.camera.set(this.camera.width / 2 - area.x * scale, this.camera.height / 2 - area.y * scale, scale);
    this.camera.chosen = this.#fitting = false;
  }

  /** Fit the next diagram that is shown. */
  refit() {
    this.#fitting = true;
  }

  select(id, { reveal = true, quiet = false } = {}) {
    this.#elements.get(this.selected)?.classList.remove("selected");
    const shape = this.shapes.get(id);
    this.selected = shape ? id : null;
    this.#elements.get(id)?.classList.add("selected");
    fill(this.said, shape && this.#words(shape));
    if (shape && reveal && this.camera.width) {
      const { x, y } = this.boxOf(id);
      const [dx, dy] = this.camera.distanceTo({ x, y: y - 40, width: 120, height: 110 });
      if (dx || dy) this.camera.pan(dx, dy);
    }
    this.onSelect(shape, { quiet });
  }

  click(shape) {
    this.select(shape?.id, { reveal: false });
  }

  /** The shapes among which the arrow keys choose. */
  choices() {
    return [...this.shapes.keys()];
  }

  /** False for a key that means nothing here. */
  key({ key, ctrlKey, metaKey, altKey }) {
    if (ctrlKey || metaKey || altKey) return false;
    if (key in ARROWS) {
      // A group is reached at its title, since its middle may be that of a member.
      const handle = (id, box = this.boxOf(id)) => (this.typeOf(this.shapes.get(id)) === "group" ? { x: box.x, y: box.y - box.height / 2 } : box);
      const ids = this.choices();
      return this.select(this.selected ? (nextToward(handle(this.selected), ARROWS[key], ids.map((id) => [id, handle(id)])) ?? this.selected) : ids[0]);
    }
    if (key === "+" || key === "=") return this.camera.zoom(ZOOM);
    if (key === "-") return this.camera.zoom(1 / ZOOM);
    if (key === "Escape") return this.select(null);
    return key === "0" && this.fit();
  }

  #words(shape) {
    const ends = shape.ends?.map((id) => this.shapes.get(id).name).join(" to ");
    return [`${this.symbols[shape.symbol].title} ${shape.name}`, ends, shape.note, ...(this.#marks.get(shape.id)?.lines ?? [])].filter(Boolean).join(", ");
  }

  #drawn(shape) {
    const [symbol, box, mark] = [this.symbols[shape.symbol], this.boxOf(shape.id), this.#marks.get(shape.id)];
    const name = shape.name ? [["name", shape.name]] : [];
    const note = this.notes && shape.note ? [["note", shape.note]] : [];
    const results = (mark?.lines ?? []).map((line) => ["mark", line]);
    const text = (lines, y, anchor = y - 11) =>
      svg("g", { class: "words", style: `transform-origin: ${box.x}px ${anchor}px` }, lines.map(([kind, words], i) => written(kind, kind === "mark" ? words : short(words), box.x, y + LINE * i)));
    const [left, top] = [box.x - box.width / 2, box.y - box.height / 2];
    const parts = {
      node: () => [
        svg("rect", { class: "halo", x: left - 8, y: top - 5, width: box.width + 16, height: box.height + 10, rx: 6 }),
        svg("g", { transform: `translate(${box.x} ${box.y})` }, glyph(symbol)),
        text(name, top - 9, top - 6),
        text([...results, ...note], top + box.height + 17),
      ],
      group: () => [
        svg("rect", { class: "box", x: left, y: top, width: box.width, height: box.height, rx: 14 }),
        svg("text", { x: left + 12, y: top + 19 }, [...name, ...note, ...results].map(([kind, words], i) => svg("tspan", { class: kind, dx: i && 10 }, words))),
      ],
      edge: () => {
        const lines = [...name, ...(shape.note.length <= SHORT_NOTE || box.across > ROOM_FOR_NOTES ? note : []), ...results];
        return [
          svg("path", { d: box.path, class: "halo" }),
          svg("path", { d: box.path, class: symbol.dashed ? "line dashed" : "line" }),
          symbol.arrow && svg("path", { d: ARROW, class: "tip", transform: box.tip }),
          text(lines, box.y + 4 - (LINE / 2) * (lines.length - 1)),
        ];
      },
    };
    const states = [symbol.type, mark && "marked", mark?.tone, shape.id === this.selected && "selected", this.#faulty.has(shape.id) && "faulty"];
    return svg("g", { class: ["shape", ...states].filter(Boolean).join(" "), "data-shape": shape.id }, svg("title", {}, this.#words(shape)), parts[symbol.type]());
  }

  #paint() {
    const { x, y, scale } = this.camera;
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    // From afar, results are drawn larger, so that they can still be read.
    this.stage.classList.toggle("far", scale < FAR);
    this.stage.style.setProperty("--larger", Math.min(this.#largest, LEGIBLE / scale).toFixed(2));
  }
}

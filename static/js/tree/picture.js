// The server's SVG, indexed as a tree. Of a large one, only the boxes in sight are in the page.

import { svg } from "../dom.js";

const ALWAYS_WHOLE = 300;
// Past this many boxes in sight their text is too small to read, and outlines stand in for them.
const MOST_IN_SIGHT = 400;
const SYMBOL_HEIGHT = 44;
const COLUMN_WIDTH = 200;
const MOST_GATES = 40;
const FAR_SCALE = 0.3;

export class Picture {
  boxes = [];
  #byId = new Map();
  #byElement = new Map();
  #byEvent = new Map();
  #shown = new Set();

  constructor(text) {
    const template = document.createElement("template");
    template.innerHTML = text;
    this.svg = template.content.querySelector("svg.fault-tree");
    if (!this.svg) throw new Error("The server did not answer with a fault tree.");
    this.scene = this.svg.querySelector(".scene");
    this.width = Number(this.scene.dataset.width);
    this.height = Number(this.scene.dataset.height);
    for (const name of ["width", "height", "viewBox"]) this.svg.removeAttribute(name);
    this.#index();
    this.root = this.boxes[0];
    if (this.boxes.length > ALWAYS_WHOLE) this.#keepBoxesAside();
  }

  withId(id) {
    return this.#byId.get(id);
  }

  /** The box that holds an element. */
  around(element) {
    return this.#byElement.get(element.closest?.(".box"));
  }

  placesOf(event) {
    return this.#byEvent.get(event) ?? [];
  }

  /** The box below which an event's causes are drawn, or else its first. */
  home(event) {
    return this.placesOf(event).find((box) => !box.isTransfer);
  }

  above(box) {
    const gates = [];
    for (let gate = box?.parent; gate; gate = gate.parent) gates.push(gate);
    return gates;
  }

  /** The next box on the same level, to the left (-1) or the right (1). */
  beside(box, step) {
    const level = this.boxes.filter((other) => other.level === box.level);
    return level[level.indexOf(box) + step];
  }

  /** The ids of the gates to open, from the top down, for a tree about `width` wide. */
  gatesWithin(width) {
    const gates = [this.root];
    const open = [];
    let columns = 1;
    while (gates.length && open.length < MOST_GATES) {
      // The ways to the main contributors open first.
      const main = gates.findIndex((box) => box.element.matches(".main"));
      const [gate] = gates.splice(Math.max(main, 0), 1);
      const added = new Set(gate.inputs.map((box) => box.x)).size - 1;
      if (gate !== this.root && (columns + added) * COLUMN_WIDTH > width) continue;
      columns += added;
      gates.push(...gate.inputs.filter((box) => box.inputs.length));
      open.push(gate.id);
    }
    return open;
  }

  eventsThatSay(text) {
    const squeeze = (words) => words.toLowerCase().replace(/\s+/g, "");
    const wanted = squeeze(text);
    const says = ([, [{ element }]]) => {
      const lines = [...element.querySelectorAll(":scope > .code, :scope > .words")];
      return squeeze(lines.map((line) => line.textContent).join("")).includes(wanted);
    };
    return [...this.#byEvent].filter(says).map(([event]) => event);
  }

  /** Draw what the camera sees, and the boxes in `kept` wherever they are. */
  paint(camera, kept) {
    const transform = `translate(${camera.x} ${camera.y}) scale(${camera.scale})`;
    this.scene.setAttribute("transform", transform);
    this.scene.classList.toggle("far", camera.scale < FAR_SCALE);
    if (!this.outlines) return;
    const { x, y, width, height } = camera.area;
    const inSight = this.boxes.filter(
      (box) =>
        Math.abs(box.x - x - width / 2) < (width + box.width) / 2 &&
        Math.abs(box.y + box.height / 2 - y - height / 2) < (height + box.height) / 2,
    );
    const crowded = inSight.length > MOST_IN_SIGHT;
    this.outlines.style.display = crowded ? "" : "none";
    const wanted = new Set([...(crowded ? [] : inSight), ...kept.filter(Boolean)]);
    for (const box of this.#shown) if (!wanted.has(box)) box.element.remove();
    for (const box of wanted) if (!this.#shown.has(box)) this.scene.append(box.element);
    this.#shown = wanted;
  }

  #index() {
    const above = [];
    for (const element of this.scene.querySelectorAll(".box")) {
      const [x, y] = element.getAttribute("transform").match(/-?\d+/g).map(Number);
      const frame = element.firstElementChild;
      const level = Number(element.getAttribute("aria-level"));
      const box = {
        element,
        x,
        y,
        level,
        id: element.id,
        event: element.getAttribute("data-event"),
        width: Number(frame.getAttribute("width")),
        height: Number(frame.getAttribute("height")) + SYMBOL_HEIGHT,
        isTransfer: element.matches(".transfer, .loop"),
        isGate: element.hasAttribute("aria-expanded"),
        parent: above[level - 1],
        inputs: [],
      };
      above[level] = box;
      box.parent?.inputs.push(box);
      this.boxes.push(box);
      this.#byId.set(box.id, box);
      this.#byElement.set(element, box);
      if (this.#byEvent.has(box.event)) this.#byEvent.get(box.event).push(box);
      else if (box.event) this.#byEvent.set(box.event, [box]);
    }
  }

  #keepBoxesAside() {
    const outline = ({ x, y, width, height }) =>
      `M${x - width / 2} ${y}h${width}v${height - SYMBOL_HEIGHT}h${-width}z`;
    this.outlines = svg("path", { class: "outlines", d: this.boxes.map(outline).join("") });
    this.scene.replaceChildren(...this.scene.querySelectorAll(":scope > .links"), this.outlines);
  }
}

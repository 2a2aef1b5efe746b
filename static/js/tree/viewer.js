// A fault tree that can be panned, zoomed, folded and searched. The server lays it out.

import { Camera } from "./camera.js";
import { Picture } from "./picture.js";
import { Finder, button, group, make } from "./toolbar.js";

const EVERY_GATE = "*";
const ZOOM_STEP = 1.25;
const PAN_STEP = 120;
// The least scale at which the whole tree is worth showing, and the scale to use otherwise.
const READABLE = 0.7;
const JUST_READABLE = 0.63;
const COMFORTABLE = 0.9;
const LEGIBLE = 0.5;
// A tree opens folded if it is more screens wide than this, or if its top's inputs would be out of
// sight. Its first view would be only long lines.
const MOST_SCREENS = 2.5;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const KEYS =
  "Arrows: walk the tree · Enter: fold a gate, or follow a transfer · Backspace: come back · " +
  "Shift + arrows: pan · + and −: zoom · 0: fit";

/** A query that asks the server for a view, as `load` is given it. */
export const treeQuery = (query, { collapsed, expanded, reveal }) => [
  ...Object.entries({ ...query, ...(reveal && { reveal }) }),
  ...collapsed.map((id) => ["collapsed", id]),
  ...expanded.map((id) => ["expanded", id]),
];

/** The width, centred on the top, that holds the top's own inputs. */
const reachOf = ({ root }) => root.inputs.reduce((most, box) => Math.max(most, 2 * Math.abs(box.x - root.x) + box.width), 1);

export class TreeViewer {
  #picture = null;
  #selected = null;
  #collapsed = new Set();
  #expanded = new Set();
  #reveal = null;
  #cameFrom = [];
  #marked = [];
  #together = [];
  #asked = 0;
  // Answers to requests before this one are out of date.
  #oldest = 0;
  // What to do once the view that was last asked for has come: keep the box `anchor` in
  // place or start `afresh`, and call `after`.
  #plan = {};

  /**
   * `load(view)` gives the SVG for `{ collapsed, expanded, reveal }`. `search(text)` gives the names
   * of matching events, drawn or not; without it, only what is drawn is searched.
   */
  constructor(element, { load, search, onSelect = () => {}, compact = false }) {
    Object.assign(this, { load, onSelect, compact });
    this.stage = make("div", { class: "tree-stage" });
    this.camera = new Camera(this.stage, () => this.#paint());
    this.notice = make("div", { class: "tree-notice", role: "alert" });
    this.finder = new Finder({
      find: search ?? ((text) => this.#picture?.eventsThatSay(text) ?? []),
      mark: () => this.#mark(),
      show: (name) => this.#goTo(name, (box) => this.#choose(box, { centre: true })),
      leave: () => this.#focus(),
    });
    const keys = make("div", { class: "tree-keys" }, KEYS);
    element.classList.add("tree-viewer");
    element.classList.toggle("compact", compact);
    element.replaceChildren(this.#toolbar(), this.stage, this.notice, ...(compact ? [] : [keys]));
    this.stage.addEventListener("click", (event) => this.#click(event));
    this.stage.addEventListener("keydown", (event) => this.#key(event));
    new ResizeObserver(() => this.#resize()).observe(this.stage);
    this.reset();
  }

  /** Draw again after an edit, keeping pan, zoom, selection and focus. */
  async refresh() {
    await this.#fetch();
    this.finder.update();
  }

  /** Start afresh, for another top event. */
  reset() {
    this.#selected = null;
    this.#cameFrom = [];
    this.#together = [];
    this.finder.clear();
    return this.#foldAll([], []);
  }

  /** Select an event and bring it into view, without calling `onSelect` or taking the focus. */
  select(name) {
    if (this.#selected?.event === name) return Promise.resolve();
    this.#selected = null;
    this.#mark();
    return this.#goTo(name, (box) => this.#choose(box, { quiet: true }));
  }

  /** Mark some events and the ways up from them, with all else folded. None clears the marks. */
  async showTogether(names) {
    this.#together = names;
    if (!names.length) return this.#mark();
    this.#selected = null;
    await this.#foldAll([EVERY_GATE], []);
    for (const name of names) if (this.#together === names) await this.#goTo(name, () => {});
    const boxes = names.map((name) => this.#picture?.home(name)).filter(Boolean);
    if (this.#together !== names || !boxes.length) return;
    this.camera.frame([[this.#picture.root, ...boxes], boxes, [boxes[0]]], LEGIBLE);
  }

  #toolbar() {
    const zoom = group(
      button("−", "Zoom out", () => this.camera.zoom(1 / ZOOM_STEP)),
      button("+", "Zoom in", () => this.camera.zoom(ZOOM_STEP)),
      button("Fit", "Fit the whole tree", () => this.#fit()),
    );
    const fold = group(
      button("Collapse all", "Collapse all gates", () => this.#foldAll([EVERY_GATE], [])),
      button("Expand all", "Expand all gates", () => this.#foldAll([], [EVERY_GATE])),
    );
    const tools = this.compact ? [zoom] : [this.finder.element, fold, zoom];
    return make("div", { class: "tree-toolbar" }, ...tools);
  }

  #change(plan) {
    this.#plan = plan;
    this.#oldest = this.#asked + 1;
    return this.#fetch();
  }

  async #fetch() {
    const turn = ++this.#asked;
    const [collapsed, expanded] = [[...this.#collapsed], [...this.#expanded]];
    this.stage.setAttribute("aria-busy", "true");
    let picture;
    try {
      const text = await this.load({ collapsed, expanded, reveal: this.#reveal });
      if (turn < this.#oldest) return;
      picture = new Picture(text);
    } catch (error) {
      if (turn === this.#asked) this.#fail(error);
      return;
    } finally {
      if (turn === this.#asked) this.stage.removeAttribute("aria-busy");
    }
    const untouched = this.#plan.afresh || !this.camera.chosen;
    const screen = (this.stage.clientWidth || innerWidth) / READABLE;
    const hidesInputs = !this.compact && this.camera.width > 0 && this.camera.scaleToFit({ width: reachOf(picture), height: 1 }) < JUST_READABLE;
    const tooWide = picture.width > MOST_SCREENS * screen || hidesInputs;
    if (tooWide && untouched && !collapsed.length && !expanded.length) {
      this.#collapsed = new Set([EVERY_GATE]);
      this.#expanded = new Set(picture.gatesWithin(screen));
      return this.#change(this.#plan);
    }
    this.#oldest = turn;
    this.#show(picture);
  }

  #fail(error) {
    const stale = this.#picture ? " What you see may be out of date." : "";
    const reason = String(error?.message ?? error).replace(/\.?$/, ".");
    const retry = button("Try again", "Try again", () => this.refresh());
    this.notice.replaceChildren(`The tree could not be drawn. ${reason}${stale}`, retry);
  }

  #show(picture) {
    const { camera } = this;
    const { anchor, after, afresh } = this.#plan;
    const hadFocus = this.stage.contains(document.activeElement);
    const before = this.#picture && this.#anchor(picture, anchor);
    this.#plan = {};
    this.#picture = picture;
    this.#selected = this.#survivor(this.#selected);
    this.notice.replaceChildren();
    this.stage.replaceChildren(picture.svg);
    camera.measure();
    camera.leastScale = Math.min(0.25, camera.scaleToFit(picture));
    if (afresh || !before) camera.chosen = false;
    if (camera.chosen) {
      const now = picture.withId(before.id);
      camera.pan((before.x - now.x) * camera.scale, (before.y - now.y) * camera.scale);
    } else {
      this.#firstView();
    }
    this.#mark();
    after?.();
    this.#paint();
    if (hadFocus) this.#focus();
  }

  /** The box that should not move: the one acted on, the selected one, or the most central. */
  #anchor(next, id) {
    const stays = (box) => box && next.withId(box.id);
    const actedOn = this.#picture.withId(id);
    if (stays(actedOn)) return actedOn;
    if (stays(this.#selected) && !this.camera.distanceTo(this.#selected).some(Boolean)) {
      return this.#selected;
    }
    const { x, y, width, height } = this.camera.area;
    const distance = (box) => Math.hypot(box.x - x - width / 2, box.y - y - height / 2);
    const nearer = (best, box) => (best && distance(best) <= distance(box) ? best : box);
    return this.#picture.boxes.filter(stays).reduce(nearer, null);
  }

  /** A box of an earlier picture in this one, or else the nearest above it. */
  #survivor(old) {
    for (let box = old; box; box = box.parent) {
      const found = this.#picture.withId(box.id) ?? this.#picture.home(box.event);
      if (found) return found;
    }
    return null;
  }

  #firstView() {
    const { root } = this.#picture;
    const whole = this.camera.scaleToFit(this.#picture);
    // Smaller than is comfortable, if that brings the top's own inputs into view.
    const inputs = this.camera.scaleToFit({ width: reachOf(this.#picture), height: 1 });
    const part = this.compact ? READABLE : inputs >= JUST_READABLE ? Math.min(inputs, COMFORTABLE) : COMFORTABLE;
    this.camera.showTop(this.#picture, root.x, whole >= READABLE ? whole : part);
  }

  #fit() {
    if (this.#picture) this.camera.fit(this.#picture);
  }

  #resize() {
    const { camera } = this;
    camera.measure();
    if (!this.#picture) return;
    camera.leastScale = Math.min(0.25, camera.scaleToFit(this.#picture));
    if (!camera.chosen) this.#firstView();
    this.#paint();
  }

  /** The one box that the Tab key reaches. */
  get #current() {
    return this.#selected ?? this.#picture?.root;
  }

  #paint() {
    this.#picture?.paint(this.camera, [this.#picture.root, this.#selected]);
  }

  #focus() {
    this.#current?.element.focus({ preventScroll: true });
  }

  #mark() {
    const picture = this.#picture;
    if (!picture) return;
    for (const { element } of [picture.root, ...this.#marked]) {
      element.classList.remove("match", "twin", "way");
      element.removeAttribute("aria-selected");
      element.setAttribute("tabindex", "-1");
    }
    const matches = [...this.finder.names, ...this.#together].flatMap((name) => picture.placesOf(name));
    const ways = this.#together.flatMap((name) => picture.above(picture.home(name)));
    for (const { element } of ways) element.classList.add("way");
    const twins = picture.placesOf(this.#selected?.event);
    for (const { element } of matches) element.classList.add("match");
    for (const { element } of twins) element.classList.add("twin");
    this.#selected?.element.setAttribute("aria-selected", "true");
    this.#current.element.setAttribute("tabindex", "0");
    this.#marked = [...matches, ...ways, ...twins, this.#current];
  }

  #choose(box, { centre = false, quiet = false } = {}) {
    if (!box) return;
    const { camera } = this;
    const hadFocus = this.stage.contains(document.activeElement);
    const distance = camera.distanceTo(box);
    this.#selected = box;
    if (centre && camera.scale < READABLE) camera.centre(box, COMFORTABLE);
    else if (centre && distance.some(Boolean)) camera.centre(box, camera.scale);
    else if (distance.some(Boolean)) camera.pan(...distance);
    this.#mark();
    this.#paint();
    if (hadFocus) this.#focus();
    if (!quiet) this.onSelect(box.event ?? box.element.dataset.owner);
  }

  /** Hand an event's box to `arrive`, after opening the way to it if need be. */
  async #goTo(name, arrive) {
    const waiting = this.#plan;
    const drawn = !waiting.afresh && this.#picture?.home(name);
    if (drawn) {
      waiting.after = null;
      return arrive(drawn);
    }
    this.#keepOpen(this.#picture?.home(this.#reveal));
    this.#reveal = name;
    const after = () => {
      const box = this.#picture.home(name);
      for (const gate of this.#picture.above(box)) this.#collapsed.delete(gate.id);
      if (box) arrive(box);
    };
    await this.#change({ ...waiting, after });
  }

  /** Keep open the gates above a box that are open only because an event was revealed. */
  #keepOpen(box) {
    for (const gate of this.#picture?.above(box) ?? []) {
      if (gate.element.matches(".revealed")) this.#expanded.add(gate.id);
    }
  }

  #foldAll(collapsed, expanded) {
    this.#collapsed = new Set(collapsed);
    this.#expanded = new Set(expanded);
    this.#reveal = null;
    return this.#change({ afresh: true });
  }

  #toggle(box) {
    const closing = box.inputs.length > 0;
    const revealed = this.#picture.home(this.#reveal);
    if (this.#picture.above(revealed).includes(box)) {
      // The way to a revealed event cannot close, so it now ends here.
      this.#keepOpen(revealed);
      this.#reveal = box.event ?? box.element.dataset.owner;
    }
    (closing ? this.#expanded : this.#collapsed).delete(box.id);
    (closing ? this.#collapsed : this.#expanded).add(box.id);
    this.camera.chosen = true;
    this.#change({ anchor: box.id });
  }

  #act(box) {
    if (box.isGate) return this.#toggle(box);
    if (!box.isTransfer) return;
    this.#cameFrom.push(box);
    this.#goTo(box.event, (home) => this.#choose(home, { centre: true }));
  }

  #click(event) {
    const box = this.#picture?.around(event.target);
    if (!box) return this.#focus();
    // One click on a symbol does what two do on its box.
    const clicksToAct = event.target.closest(".foot") ? 1 : 2;
    if (event.detail < 2) this.#choose(box);
    if (event.detail === clicksToAct) this.#act(box);
  }

  #key(event) {
    const { camera } = this;
    const box = this.#picture?.around(event.target);
    if (!box || event.ctrlKey || event.metaKey || event.altKey) return;
    const act = () => {
      this.#choose(box);
      this.#act(box);
    };
    const actions = {
      ArrowUp: () => this.#choose(box.parent ?? box),
      ArrowDown: () => (box.inputs.length ? this.#choose(box.inputs[0]) : act()),
      ArrowLeft: () => this.#choose(this.#picture.beside(box, -1)),
      ArrowRight: () => this.#choose(this.#picture.beside(box, 1)),
      Home: () => this.#choose(this.#picture.root, { centre: true }),
      Backspace: () => this.#choose(this.#survivor(this.#cameFrom.pop()), { centre: true }),
      Enter: act,
      " ": act,
      "+": () => camera.zoom(ZOOM_STEP),
      "=": () => camera.zoom(ZOOM_STEP),
      "-": () => camera.zoom(1 / ZOOM_STEP),
      0: () => this.#fit(),
      "/": () => this.finder.input.focus(),
    };
    const arrow = event.shiftKey && ARROWS[event.key];
    if (arrow) camera.pan(arrow[0] * PAN_STEP, arrow[1] * PAN_STEP);
    else if (Object.hasOwn(actions, event.key)) actions[event.key]();
    else return;
    event.preventDefault();
  }
}

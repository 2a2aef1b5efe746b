// Pan and zoom. A point (px, py) of the picture is at (x + px * scale, y + py * scale) on the stage.

const MOST_SCALE = 2.5;
const DRAG_PIXELS = 4;
const EDGE = 24;

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  leastScale = 0.1;
  // Whether the user has chosen this view, which then must not change by itself.
  chosen = false;
  #pointers = new Map();
  #dragged = false;
  #frame = 0;

  constructor(stage, paint) {
    this.stage = stage;
    this.paint = paint;
    stage.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    stage.addEventListener("pointerdown", (event) => this.#press(event));
    stage.addEventListener("pointermove", (event) => this.#drag(event));
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      stage.addEventListener(type, (event) => this.#release(event));
    }
    // The end of a drag is not a click on whatever lies under it.
    const swallow = (event) => this.#dragged && event.detail && event.stopImmediatePropagation();
    stage.addEventListener("click", swallow, true);
    this.measure();
  }

  measure() {
    this.width = this.stage.clientWidth;
    this.height = this.stage.clientHeight;
  }

  /** The part of the picture that is on the stage. */
  get area() {
    const { x, y, width, height, scale } = this;
    return { x: -x / scale, y: -y / scale, width: width / scale, height: height / scale };
  }

  set(x, y, scale = this.scale) {
    Object.assign(this, { x, y, scale });
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.paint();
    });
  }

  pan(dx, dy) {
    this.chosen = true;
    this.set(this.x + dx, this.y + dy);
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const least = Math.min(this.leastScale, this.scale);
    const scale = Math.max(least, Math.min(MOST_SCALE, this.scale * factor));
    const ratio = scale / this.scale;
    this.chosen = true;
    this.set(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale);
  }

  scaleToFit({ width, height }) {
    const room = (length) => Math.max(length - 2 * EDGE, 1);
    return Math.min(1, room(this.width) / width, room(this.height) / height);
  }

  fit(size) {
    const scale = this.scaleToFit(size);
    this.chosen = true;
    this.set((this.width - size.width * scale) / 2, (this.height - size.height * scale) / 2, scale);
  }

  /** Show the top of a picture, with `middle` as central as its sides allow. */
  showTop(size, middle, scale) {
    const spare = this.width - size.width * scale;
    const centred = this.width / 2 - middle * scale;
    const x = spare >= 2 * EDGE ? spare / 2 : Math.min(EDGE, Math.max(spare - EDGE, centred));
    this.set(x, EDGE, scale);
  }

  centre(box, scale) {
    this.chosen = true;
    this.set(this.width / 2 - box.x * scale, this.height / 3 - box.y * scale, scale);
  }

  /** Fit the first of some lists of boxes that needs no smaller a scale than `least`, or the last. */
  frame(choices, least) {
    const around = (boxes) => {
      const x = Math.min(...boxes.map((box) => box.x - box.width / 2));
      const y = Math.min(...boxes.map((box) => box.y));
      const right = Math.max(...boxes.map((box) => box.x + box.width / 2));
      return { x, y, width: right - x, height: Math.max(...boxes.map((box) => box.y + box.height)) - y };
    };
    const areas = choices.map(around);
    const area = areas.find((each) => this.scaleToFit(each) >= least) ?? areas.at(-1);
    this.fit(area);
    this.pan(-area.x * this.scale, -area.y * this.scale);
  }

  /** How far to pan so that a box is on the stage. */
  distanceTo(box) {
    const along = (start, length, room) =>
      start < 0 || start + length > room
        ? Math.max(EDGE - start, Math.min(0, room - EDGE - start - length))
        : 0;
    const { x, y, scale } = this;
    return [
      along(x + (box.x - box.width / 2) * scale, box.width * scale, this.width),
      along(y + box.y * scale, box.height * scale, this.height),
    ];
  }

  #onStage(clientX, clientY) {
    const { left, top } = this.stage.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  #wheel(event) {
    event.preventDefault();
    const unit = event.deltaMode ? 32 : 1;
    const [dx, dy] = [event.deltaX * unit, event.deltaY * unit];
    if (event.shiftKey || Math.abs(dx) > Math.abs(dy)) return this.pan(-(dx || dy), 0);
    // A pinch on a touchpad arrives as a fine wheel with the control key.
    const step = Math.max(-0.3, Math.min(0.3, dy * (event.ctrlKey ? 0.01 : 0.002)));
    this.zoom(Math.exp(-step), ...this.#onStage(event.clientX, event.clientY));
  }

  #press(event) {
    if (event.button > 1) return;
    if (!this.#pointers.size) this.#dragged = false;
    this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  }

  #drag(event) {
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    const to = { x: event.clientX, y: event.clientY };
    const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    if (!this.#dragged && distance(from, to) < DRAG_PIXELS) return;
    this.#dragged = true;
    this.stage.setPointerCapture(event.pointerId);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== from);
    if (other) {
      const spread = distance(to, other) / (distance(from, other) || 1);
      this.zoom(spread, ...this.#onStage(other.x, other.y));
    } else {
      this.pan(to.x - from.x, to.y - from.y);
    }
    this.#pointers.set(event.pointerId, to);
  }

  #release(event) {
    this.#pointers.delete(event.pointerId);
  }
}

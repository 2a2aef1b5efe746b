// Sends what is typed, and keeps it in the browser until the server has it.

import { call, workspace } from "../api.js";
import { live } from "../live.js";
import { newId } from "../positions.js";

const PAUSE_MS = 150;
const LONGEST_WAIT_MS = 400;
const RETRY_MS = 1500;
const BATCH = 5000;

const SHELF = `unsaved ${document.body.dataset.user} ${workspace} `;
const OWN = SHELF + newId();

/** The lines that earlier visits left unsent. They stay on the shelf until this visit holds them. */
export function drafts() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(SHELF));
  return { lines: keys.flatMap((key) => JSON.parse(localStorage.getItem(key))), keys };
}

export class Saver {
  /** Why the last attempt failed, if it did. */
  trouble = null;
  #timer;
  #since = null;
  #busy = false;
  #shelved = true;

  /** `onAnswer` is called after each attempt, when `lines` may have changed. */
  constructor(lines, adoptedKeys, onAnswer) {
    Object.assign(this, { lines, onAnswer });
    this.soon();
    if (this.#shelved) adoptedKeys.forEach((key) => localStorage.removeItem(key));
    addEventListener("online", () => this.#send());
    addEventListener("pagehide", () => this.#send({ keepalive: true }));
    addEventListener("beforeunload", (event) => {
      if (!this.#shelved) event.preventDefault();
    });
  }

  /** Save at the next pause in typing, or soon if there is none. */
  soon() {
    this.#shelve();
    this.#since ??= Date.now();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send(), Math.min(PAUSE_MS, this.#since + LONGEST_WAIT_MS - Date.now()));
  }

  #shelve() {
    const unsaved = this.lines.unsaved();
    try {
      if (unsaved.length) localStorage.setItem(OWN, JSON.stringify(unsaved));
      else localStorage.removeItem(OWN);
      this.#shelved = true;
    } catch {
      // The browser's store is full, so leaving the page now draws a warning.
      this.#shelved = false;
    }
  }

  async #send(options) {
    if (this.#busy) return;
    this.#since = null;
    const edits = this.lines.outgoing(BATCH);
    if (!edits.length) {
      this.trouble = null;
      return this.onAnswer();
    }
    this.#busy = true;
    this.#shelve();
    let results = [];
    try {
      const signal = AbortSignal.timeout(30000);
      ({ results } = await call("POST", `${workspace}edits/`, { edits }, { signal, ...options }));
      this.trouble = null;
      live.expect();
    } catch (error) {
      this.trouble = error;
    }
    this.#busy = false;
    results.forEach((result, i) => this.lines.answered(edits[i], result));
    this.onAnswer();
    this.#shelve();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send(), this.trouble ? RETRY_MS : PAUSE_MS);
  }
}

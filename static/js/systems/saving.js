// Keeps a model's text and the server's in step. The server merges, from the `base` that both had.
// What is not yet saved is kept in the browser's local storage.

import { call, canEdit, drafter, get } from "../api.js";
import { live } from "../live.js";

const PAUSE_MS = 300;
const RETRY_MS = 2000;

export class Saving {
  #queue = Promise.resolve();
  #timer;
  #version;
  // An edit that got no answer. It is sent again as it was, or it might be merged with itself.
  #unanswered = null;
  #clashes = null;

  /** `onView(view)` gets each answer that is about the text on the page. */
  constructor(url, model, text, { onView, onState, onClashes }) {
    Object.assign(this, { url, text, onView, onState, onClashes, base: model.text });
    this.#version = model.version;
    this.store = `guideword:${drafter}:${url}`;
    const kept = canEdit && JSON.parse(localStorage.getItem(this.store));
    if (kept) {
      [this.base, this.#unanswered] = [kept.base, kept.unanswered];
      text.set(kept.base, { own: false });
      text.set(kept.text, { own: true });
    }
    live.follow();
    live.on("changes", (changes) => {
      const last = changes.findLast(({ id }) => id === model.id);
      if (last) this.#turn(() => last.after?.version !== this.#version && this.#sync());
    });
    addEventListener("beforeunload", (event) => this.isDirty && !this.#keep() && event.preventDefault());
    this.sync();
  }

  get isDirty() {
    return this.text.value !== this.base;
  }

  typed() {
    this.#keep();
    if (!this.#clashes) this.onState("Saving…");
    this.#later(PAUSE_MS);
  }

  /** Save what is typed, and fetch what is new. `prefer` settles a conflict: "mine" or "theirs". */
  sync(prefer) {
    return this.#turn(() => this.#sync(prefer));
  }

  /** Do what `make()` gives to the diagram. Resolves to the reason if it is refused. */
  act(make) {
    return this.#turn(async () => {
      if (this.isDirty || this.#unanswered) await this.#sync();
      if (this.#clashes) return "Settle the conflict first.";
      const [action, sent] = [make(), this.text.value];
      this.text.editor.setReadOnly(true);
      this.onState("Saving…");
      try {
        const view = await call("POST", `${this.url}edit/`, { base: this.base, text: sent, action });
        this.text.set(view.own_text, { own: true });
        this.#take(view, view.own_text, action);
        return "";
      } catch (error) {
        if (error.status === undefined) throw error;
        this.#later(0);
        const [problem] = error.data.problems ?? [];
        return problem ? `${problem.message} ${problem.hint}` : error.message;
      } finally {
        this.text.editor.setReadOnly(false);
      }
    });
  }

  undo(back) {
    return this.#turn(() => (this.text.undo(back), this.#sync()));
  }

  #turn(work) {
    const done = this.#queue.then(work);
    this.#queue = done.catch(reportError);
    return done;
  }

  #later(pause) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.sync(), pause);
  }

  async #sync(prefer) {
    clearTimeout(this.#timer);
    const sent = this.#unanswered ?? this.text.value;
    try {
      if (sent === this.base) {
        const view = await get(`${this.url}view/`);
        if (this.text.value === sent) this.#take(view, sent);
        return;
      }
      this.#unanswered = sent;
      this.#keep();
      const view = await call("POST", `${this.url}edit/`, { base: this.base, text: sent, prefer });
      this.#take(view, sent);
    } catch (error) {
      if (error.status === undefined) throw error;
      if (error.status && error.status < 500) this.#unanswered = null;
      this.#keep();
      if (error.status === 409) this.onClashes((this.#clashes = error.data.clashes));
      else if (![400, 413].includes(error.status)) this.#later(RETRY_MS);
      const why = error.status === 409 ? "" : `${error.status ? error.message : "The server cannot be reached."} Your text is kept in this browser.`;
      this.onState(this.isDirty ? `Not saved. ${why}` : error.message, true);
    }
  }

  #take(view, sent, action) {
    const wrote = sent !== this.base;
    this.#version = view.model.version;
    this.#unanswered = null;
    this.onClashes((this.#clashes = null));
    if (this.text.value === sent) {
      this.text.set((this.base = view.model.text), { own: false });
      this.onView(view, action);
      this.onState(canEdit ? "Saved" : "");
    } else {
      // More was typed meanwhile, and both it and the stored text stem from what was sent.
      this.base = sent;
      this.#later(0);
    }
    this.#keep();
    if (wrote) live.expect();
  }

  #keep() {
    try {
      if (this.isDirty || this.#unanswered) localStorage.setItem(this.store, JSON.stringify({ base: this.base, text: this.text.value, unanswered: this.#unanswered }));
      else localStorage.removeItem(this.store);
      return true;
    } catch {
      return false;
    }
  }
}

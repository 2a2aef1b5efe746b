// The events of the latest result, found by any spelling of their names.

import { get, workspace } from "../api.js";
import { nameKey } from "../results.js";
import { treeQuery } from "../tree/viewer.js";

export class Events {
  list = [];
  tops = [];
  #byKey = new Map();

  set(result) {
    const { events = {}, blocked = {}, words = {}, parts = {}, tops = [] } = result ?? {};
    // As maps, since an event may be called "constructor".
    const [figures, reasons, wording] = [events, blocked, words].map((names) => new Map(Object.entries(names)));
    this.list = [...figures.keys(), ...reasons.keys()].map((name) => ({
      name,
      key: nameKey(name),
      words: wording.get(name) ?? "",
      figure: figures.get(name),
      blocked: reasons.get(name),
      caused: Object.hasOwn(parts, name),
    }));
    this.#byKey = new Map(this.list.map((event) => [event.key, event]));
    this.tops = tops.map((name) => this.find(name));
    this.main = this.find(result?.main) ?? this.tops[0];
  }

  find(name) {
    return name ? this.#byKey.get(nameKey(name)) : undefined;
  }
}

/** The SVG of an event's tree, for a `TreeViewer`. */
export const loadTree = (query, view) => get(`${workspace}tree/`, treeQuery(query, view));

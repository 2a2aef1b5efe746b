// The top bar's search box: suggestions as you type. Enter without one opens the page of all results.

import { get } from "./api.js";
import { count, el, fill } from "./dom.js";

const PAUSE_MS = 120;
const SHOWN = 7;

const form = document.getElementById("search");
if (form) suggestIn(form);

function suggestIn(form) {
  const input = form.elements.q;
  const panel = form.querySelector(".suggested");
  const list = form.querySelector("[role=listbox]");
  const status = form.querySelector("[role=status]");
  let timer, asking;
  let active = -1;

  function mark(index) {
    active = index;
    [...list.children].forEach((option, i) => (option.ariaSelected = String(i === index)));
    const chosen = list.children[index];
    if (chosen) input.setAttribute("aria-activedescendant", chosen.id);
    else input.removeAttribute("aria-activedescendant");
    chosen?.scrollIntoView({ block: "nearest" });
  }

  function show(options, note = "") {
    options.forEach((option, i) => (option.id = `suggested-${i}`));
    fill(list, options).hidden = !options.length;
    fill(status, note).classList.toggle("unseen", options.length > 0);
    panel.classList.toggle("open", Boolean(note));
    input.ariaExpanded = String(options.length > 0);
    mark(-1);
  }

  function forget() {
    clearTimeout(timer);
    asking?.abort();
  }

  function close() {
    forget();
    show([]);
  }

  async function suggest() {
    if (!input.value.trim()) return close();
    forget();
    const { signal } = (asking = new AbortController());
    const query = Object.fromEntries(new FormData(form));
    try {
      const found = await get(form.dataset.suggest, { ...query, limit: SHOWN }, { signal });
      if (!found.count) return show([], "Nothing was found. Try fewer words, or a part of a code.");
      const all = option(`${form.action}?${new URLSearchParams(query)}`, "all-hits", found.count > 1 ? `Show all ${count(found.count, "result")}` : "Show as a page");
      show([...found.hits.map(hit), all], count(found.count, "result"));
    } catch (error) {
      if (!signal.aborted) show([], error.message);
    }
  }

  input.addEventListener("input", () => {
    forget();
    mark(-1);
    timer = setTimeout(suggest, PAUSE_MS);
  });
  input.addEventListener("blur", close);
  // The box keeps the focus, or the list would close before the click arrived.
  panel.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", () => setTimeout(() => input.blur()));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const places = list.children.length + 1;
    if (event.isComposing) return;
    if (step && places === 1) suggest();
    else if (step) mark(((active + 1 + step + places) % places) - 1);
    else if (event.key === "Enter" && active >= 0) list.children[active].click();
    else if (event.key === "Escape" && panel.matches(".open")) close();
    else if (event.key === "Escape") leave();
    else return;
    event.preventDefault();
  });

  let cameFrom;
  function leave() {
    input.blur();
    cameFrom?.focus();
  }

  function enter(event) {
    if (document.querySelector("dialog:modal")) return;
    event.preventDefault();
    event.stopPropagation();
    if (document.activeElement !== input) cameFrom = document.activeElement;
    input.focus();
    input.select();
  }
  // Ctrl+K works inside the editors too. A slash is theirs, and a fault tree's, before it is ours.
  addEventListener("keydown", (event) => (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "k" && enter(event), { capture: true });
  addEventListener("keydown", (event) => event.key === "/" && !event.defaultPrevented && !event.ctrlKey && !event.target.closest?.("input, textarea, select, [contenteditable]") && enter(event));
}

const option = (href, kind, ...content) => el("a", { href, class: kind, role: "option", tabindex: -1 }, content);

function hit({ url, noun, title, place, words }) {
  const parts = Object.entries({ kind: noun, title, place, words }).map(([part, text]) => el("span", { class: `hit-${part}` }, text));
  return option(url, "hit", parts);
}

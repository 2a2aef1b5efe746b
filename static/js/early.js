// A page is drawn before its modules have come, and until then its controls would do nothing.
// This classic script holds what is entered, and the last thing asked for, until they have.
{
  const waiting = new AbortController();
  const entered = { input: new Set(), change: new Set() };
  let asked;
  const hold = (name, keep) => {
    const listener = (event) => {
      if (!keep(event.target)) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    addEventListener(name, listener, { capture: true, signal: waiting.signal });
  };
  for (const [name, fields] of Object.entries(entered)) hold(name, (field) => fields.add(field));
  hold("click", (target) => {
    const button = target.closest?.("button");
    return button && (asked = () => button.click());
  });
  hold("submit", (form) => (asked = () => form.requestSubmit()));
  addEventListener("DOMContentLoaded", () => {
    waiting.abort();
    for (const [name, fields] of Object.entries(entered)) {
      for (const field of fields) field.dispatchEvent(new Event(name, { bubbles: true }));
    }
    asked?.();
  });
}

// A page is drawn before its modules have come, and until then its buttons would do nothing.
// This classic script holds the last thing asked for, and does it once they have.
{
  const waiting = new AbortController();
  let held;
  const hold = (name, again) => {
    const listener = (event) => {
      const action = again(event);
      if (!action) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      held = action;
    };
    addEventListener(name, listener, { capture: true, signal: waiting.signal });
  };
  hold("click", ({ target }) => {
    const button = target.closest?.("button");
    return button && (() => button.click());
  });
  hold("submit", ({ target }) => () => target.requestSubmit());
  addEventListener("DOMContentLoaded", () => {
    waiting.abort();
    held?.();
  });
}

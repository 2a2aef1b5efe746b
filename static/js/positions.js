// Places in a list, as in hazop/records/positions.py, and ids for new records.

const DIGITS = 10;
const STRIDE = 1000n;

/** Rising positions after `low` and before `high`. Null is the end of the list. */
export function between(low, high, count = 1) {
  const trimmed = (position) => position.replace(/0+$/, "");
  if (low && high && trimmed(low) >= trimmed(high)) return Array(count).fill(low);
  for (let width = DIGITS; ; width += 3) {
    const cut = (position) => BigInt(position.padEnd(width, "0").slice(0, width));
    const start = cut(low ?? "");
    const room = ((high ? cut(high) : 10n ** BigInt(width)) - start) / BigInt(count + 1);
    if (room < 1n) continue;
    // Short strides leave room for the next line, which usually follows this one.
    const stride = room > STRIDE ? STRIDE : room / 16n || 1n;
    const tail = nudged("");
    return Array.from({ length: count }, (_, i) => String(start + stride * BigInt(i + 1)).padStart(width, "0") + tail);
  }
}

/** A position just after another. Its random last digits keep apart two people's insertions at one place. */
export const nudged = (position) => position + String(1001 + Math.floor(Math.random() * 8999));

export function byPosition(a, b) {
  if (a.position !== b.position) return a.position < b.position ? -1 : 1;
  return a.id < b.id ? -1 : 1;
}

// `crypto.randomUUID` is missing on plain HTTP, which is how many plant networks serve pages.
export function newId() {
  const digit = (limit) => crypto.getRandomValues(new Uint8Array(1))[0] % limit;
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (c) => (c === "x" ? digit(16) : 8 + digit(4)).toString(16));
}

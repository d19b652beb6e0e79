// Preloaded into a head, it stands in for setting the system clock, which a test may not do. The file that
// CLOCK_OFFSET_FILE names holds how many milliseconds the clock is ahead. The monotonic clock is left as it is.
const fs = require("node:fs");

const RealDate = Date;
let offsetMs = 0;
const readOffset = () => {
  offsetMs = Number(fs.readFileSync(process.env.CLOCK_OFFSET_FILE, "utf8"));
};
readOffset();
setInterval(readOffset, 50).unref();

const now = () => RealDate.now() + offsetMs;
globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [now()], newTarget),
  get: (target, name) => (name === "now" ? now : Reflect.get(target, name)),
});

// The server's answers, each kept under the request that earned it.
//
// A view asks for what the present state needs whenever it is drawn, and gets {value}, {error} or
// {pending}. It has no other way to an answer, so it cannot show one beside other inputs.
import { RETRY_MS, send } from "./api.js";
import { withContents } from "./files.js";

const MOST_KEPT = 40;
// An outdated request may run this long, so that a drag shows answers and does not flood the server.
const PATIENCE_MS = 400;
const PROGRESS_MS = 1000;
const PENDING = { pending: true };

const kept = new Map();
const slots = new Map();
let redraw = () => {};

export const keyOf = (route, body) => `${route} ${JSON.stringify(body)}`;
const outcomeOf = (route, body, signal, job) =>
  send(route, withContents(body), signal, "json", job).then((value) => ({ value }), (error) => ({ error }));

function remember(store, key, outcome) {
  store.delete(key);
  store.set(key, outcome);
  if (store.size > MOST_KEPT) store.delete(store.keys().next().value);
  return outcome;
}

/** Only a refusal of the inputs is final. Any other fault is forgotten, so that it is tried again. */
export function retry() {
  for (const [key, { error }] of kept) if (error && ![413, 422].includes(error.status)) kept.delete(key);
  redraw();
}

function start(slot, route, body, key) {
  const running = (slot.running = Object.assign(new AbortController(), { key, since: performance.now() }));
  outcomeOf(route, body, running.signal).then((outcome) => {
    if (!running.signal.aborted) {
      remember(kept, key, outcome);
      if (outcome.error?.status === 0) setTimeout(retry, RETRY_MS);
    }
    slot.running = null;
    redraw();
  });
}

/** Each named `place` has one request at a time, and waits for no other unless it is told to `wait`. */
export function ask(place, route, body, wait = false) {
  const key = keyOf(route, body);
  if (kept.has(key)) return remember(kept, key, kept.get(key));
  const slot = slots.get(place) ?? slots.set(place, {}).get(place);
  slot.wanted = key;
  if (!slot.running && !wait) start(slot, route, body, key);
  return PENDING;
}

/** Asks once another answer has come. Until then, or if that one failed, it stands for this one. */
export const after = (first, next) => (first.value ? next(first.value) : first);

/** Returns a function that calls `draw`, and then drops the requests that it no longer asked for. */
export function drawing(draw) {
  redraw = () => {
    for (const slot of slots.values()) slot.wanted = null;
    draw();
    for (const slot of slots.values()) {
      const { running } = slot;
      if (!running || running.key === slot.wanted) continue;
      running.timer ??= setTimeout(() => {
        running.timer = null;
        if (running.key !== slot.wanted) running.abort();
      }, running.since + PATIENCE_MS - performance.now());
    }
    document.body.dataset.state = [...slots.values()].some(({ wanted }) => wanted) ? "busy" : "ready";
  };
  return redraw;
}

const jobs = new Map();

/** Keeps `running.progress` up to date for as long as the job runs. */
async function follow(own, running) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, PROGRESS_MS));
    if (own.running !== running) return;
    const { progress } = await send("progress", { job: running.name }).catch(() => ({}));
    running.progress = progress ?? running.progress;
  }
}

/**
 * A slow request, which runs only when it is started. It has the `value` or the `error` of these
 * inputs, or else `old` if it has a value for others. `body` is null while there is none to send.
 */
export function job(place, route, body) {
  const own = jobs.get(place) ?? jobs.set(place, { outcomes: new Map() }).get(place);
  const key = keyOf(route, body);
  const outcome = own.outcomes.get(key);
  return {
    ...outcome,
    old: !outcome && own.finished,
    ready: Boolean(body),
    running: own.running && { since: own.running.since, outdated: own.running.key !== key, progress: () => own.running?.progress },
    stop: () => own.running.abort(),
    async start() {
      const running = (own.running = Object.assign(new AbortController(), { key, since: Date.now() }));
      running.name = crypto.getRandomValues(new Uint32Array(4)).join("-");
      follow(own, running);
      own.outcomes.delete(key);
      redraw();
      const found = await outcomeOf(route, body, running.signal, running.name);
      if (!running.signal.aborted) remember(own.outcomes, key, found);
      own.finished ||= Boolean(found.value);
      own.running = null;
      redraw();
    },
  };
}

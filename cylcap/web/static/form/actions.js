// The buttons that do something: save a file, choose one, and start or stop a slow job.
import { keyOf } from "../core/answers.js";
import { send } from "../core/api.js";
import { button, hint, html, notice, redrawn } from "../core/dom.js";
import { keep, nameOf, save, withContents } from "../core/files.js";
import { inWords } from "../core/wording.js";

/**
 * Its `update` takes the file of the present inputs: {name, route, body} to ask for it, {name, text}
 * if it is at hand, or nothing if there is none. A request is dropped if the inputs change under it.
 */
export function saveButton(id, label, attributes) {
  let [file, key, running] = [null, null, null];
  const fault = html("span", { class: "failed", role: "alert" });
  const control = button(id, label, async () => {
    if (file.text) return save(file.text, file.name);
    if (running) return;
    const { route, body, name } = file;
    const { signal } = (running = new AbortController());
    [control.textContent, fault.textContent] = ["Preparing…", ""];
    try {
      save(await send(route, withContents(body), signal, "blob"), name);
    } catch (error) {
      fault.textContent = signal.aborted ? "The inputs changed, so nothing was saved." : inWords(error.message);
    }
    [running, control.textContent] = [null, label];
  }, attributes);
  const element = html("span", { class: "actions" }, fault, control);
  element.update = (latest) => {
    const now = latest?.route && keyOf(latest.route, latest.body);
    if (now !== key) {
      running?.abort();
      fault.textContent = "";
    }
    [file, key, control.disabled] = [latest, now, !latest];
  };
  return element;
}

export const renamed = (name, ending) => name.replace(/(\.\w+)?$/, ending);

/** `choose` gets the key of the file, or "" when it is removed. A file may be dropped on it too. */
export function filePicker(id, label, accept, choose) {
  const take = async (file) => {
    if (file) choose(await keep(file).catch(() => `unread/${file.name}`));
    input.value = ""; // Or choosing the same file again, after an edit, would be no change.
  };
  const input = html("input", { id, type: "file", accept, onchange: () => take(input.files[0]) });
  const chosen = html("span", { class: "actions" });
  const element = html("span", {
    class: "actions picker",
    ondragover: (event) => event.preventDefault(),
    ondrop: (event) => (event.preventDefault(), take(event.dataTransfer.files[0])),
  }, html("label", { class: "button" }, input, label), chosen);
  element.update = (key) =>
    redrawn(chosen, [key], () => key && [html("b", { class: "file-name" }, nameOf(key)), button(`${id}-remove`, "Remove", () => choose(""))]);
  return element;
}

/** A job's button and its progress. Its `update` takes what `job()` gives, and returns the job's answer. */
export function jobControls(id, label, doing) {
  let latest;
  const control = button(id, label, () => {
    if (latest.running) return latest.stop();
    latest.start();
    status.scrollIntoView({ block: "nearest" });
  }, { class: "primary" });
  const clock = html("span", { role: "timer" });
  const progress = hint("");
  const status = html("div", { id: `${id}-status`, class: "job", role: "status" });
  const tick = () => {
    if (!latest.running || !status.isConnected) return;
    const seconds = Math.floor((Date.now() - latest.running.since) / 1000);
    clock.textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
    const said = latest.running.progress()?.replace(/^./, (first) => first.toUpperCase()) ?? "Starting.";
    // A screen reader would repeat a text that is set again.
    if (progress.textContent !== said) progress.textContent = said;
    clearTimeout(tick.timer);
    tick.timer = setTimeout(tick, 500);
  };
  const update = (job, inputs) => {
    const { running, error, old, ready, value } = (latest = job);
    [control.textContent, control.disabled] = [running ? "Stop" : label, !running && !ready];
    redrawn(status, [Boolean(running), running?.outdated, error, old], () => {
      if (!running) return error ? notice("bad", inWords(error.message, inputs)) : old && notice("warning", "The last result is old: the inputs have changed. Run it again, or go back.");
      return [
        html("div", { class: "actions" }, html("progress", { "aria-label": doing }), html("span", {}, doing), clock),
        progress,
        running.outdated && hint("This is for the inputs as they were when it started."),
      ];
    });
    tick();
    return value ? { value } : {};
  };
  return { control, status, update };
}

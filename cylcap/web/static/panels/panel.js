// A place for a result. It shows the answers to the present inputs, or else that it has none yet.
import { retry } from "../core/answers.js";
import { button, html, note, redrawn } from "../core/dom.js";
import { system } from "../core/units.js";
import { inWords } from "../core/wording.js";

/** For a fault that is not one of the inputs. If the server cannot be reached, the page tries again by itself. */
export const retryButton = ({ status }) => status >= 500 && button(null, "Try again", retry);

export function panel(id, attributes = {}) {
  const element = html("div", { id, class: "result", ...attributes });
  /** `draw` gets each answer's value, and then the width. An answer of {} means that there is nothing to ask. */
  element.show = (answers, draw, ...also) => {
    const absent = answers.find(({ value, pending }) => !value && !pending);
    const pending = !absent && answers.some(({ pending }) => pending);
    element.setAttribute("aria-busy", pending);
    if (pending) return;
    if (absent) {
      const { error } = absent;
      return redrawn(element, [error?.message, system()], () => error && [note(inWords(error.message)), retryButton(error)]);
    }
    // A hidden or collapsed panel has no width, and a chart needs some.
    const width = Math.max(260, element.clientWidth || element.parentElement.clientWidth - 32);
    const values = answers.map(({ value }) => value);
    redrawn(element, [...values, ...also, width, system()], () => draw(...values, width));
  };
  return element;
}

/** For the panels that follow an answer whose own place explains its fault. */
export const quietly = (answer) => (answer.error ? {} : answer);

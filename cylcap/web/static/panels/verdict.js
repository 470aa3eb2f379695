// The verdict, as every view gives it. While the inputs are ahead of their answer it shows no figure.
import { html, notice, output, redrawn, utilisationText } from "../core/dom.js";
import { info } from "../core/info.js";
import { inWords } from "../core/wording.js";
import { retryButton } from "./panel.js";

export const isLoaded = (loads) => Object.keys(info.design_loads).some((name) => [loads?.[name]].flat().some(Boolean));
export const NO_LOADS = { level: "none", word: "No verdict", lines: ["Enter the design loads."] };

const WITHHELD = "no verdict: ";
/** Whether it would pass, but for a question about how its table was read. */
export const isWithheld = ({ reason }) => Boolean(reason?.startsWith(WITHHELD));
export const reasonLine = ({ reason }) => inWords(`${reason.replace(WITHHELD, "")}. That is not a pass.`);

/** A code that does not apply is never a pass, and one on `suspect` inputs is not a plain one. */
export function verdictOf({ passes, utilisation, reason, analysis }, suspect = false) {
  if (passes) return { level: suspect ? "warning" : "good", word: suspect ? "Passes, but check the inputs" : "Passes", utilisation };
  const word = utilisation > 1 ? "Fails" : analysis || isWithheld({ reason }) ? "No verdict" : utilisation === null ? "Does not apply" : "Does not pass";
  return { level: "bad", word, utilisation };
}

export function codeLine({ code, gamma_m, analysis }) {
  if (analysis) return `${analysis.method.toUpperCase()}, γM\u00a0=\u00a0${analysis.gamma_m}`;
  const { edition, partial_factor } = info.codes[code];
  return `${edition}, ${gamma_m == null ? partial_factor : `γM = ${gamma_m} in place of its own factor`}`.replaceAll(" = ", "\u00a0=\u00a0");
}

/** Such a warning stands by the surrogate's load factor, and not by the verdict. */
export const ofLoadFactor = (text) => text.startsWith("load_factor:");
/** That the formula does not apply is nothing to a method by analysis, nor news if it is the verdict's `reason`. */
export const besideVerdict = (texts, byAnalysis, reason = null) =>
  texts.filter((text) => !ofLoadFactor(text) && !(text.includes("does not apply, so") && (byAnalysis || (reason && text.endsWith(reason)))));
export const warningsOf = (texts, inputs) => texts.length > 0 && notice("warning", null, texts.map((text) => inWords(text, inputs)));

/** What was assumed, folded away. */
export const assumptions = (texts, inputs) =>
  html("details", { class: "assumptions hint" }, html("summary", {}, "What was assumed"),
    html("ul", {}, texts.map((text) => html("li", {}, inWords(text, inputs)))));

export function verdictBox(inputs) {
  const element = html("div", { id: "verdict", role: "status" });
  /** `judge` turns the answer's value into {level, word, utilisation, lines}, which is returned too. */
  element.show = ({ value, error, pending }, judge) => {
    let verdict = { level: "pending", word: "Checking…" };
    if (error) verdict = { level: "bad", word: "No verdict", lines: [inWords(error.message, inputs)] };
    else if (!pending) verdict = judge(value);
    const { level, word, utilisation, lines = [] } = verdict;
    element.className = `verdict ${level}`;
    redrawn(element, [JSON.stringify(verdict)], () => [
      utilisation != null && html("p", { class: "big" }, output("utilisation", utilisationText(utilisation)), html("span", {}, "utilisation")),
      html("div", {}, html("p", { class: "word" }, output("passes", word)), lines.filter(Boolean).map((line) => html("p", {}, line))),
      error && retryButton(error),
    ]);
    return { level, text: utilisation == null ? word : `${word}: ${utilisationText(utilisation)}` };
  };
  return element;
}

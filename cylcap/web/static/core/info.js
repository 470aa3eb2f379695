// What the server says of its inputs. Every control, label, unit and choice on the page comes from here.
import { RETRY_MS, send } from "./api.js";

async function load() {
  for (;;) {
    try {
      return await send("info");
    } catch (error) {
      document.getElementById("view").textContent = error.message;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
}

export const info = await load();

export const loadCase = ({ load }) => info.load_cases[load?.trim().toLowerCase()] ?? info.load_cases[info.fields.load.default];
/** The members of an object that pass a test of their name and value. */
export const only = (all, wanted) => Object.fromEntries(Object.entries(all).filter(([name, each]) => wanted(name, each)));
export const namesIn = (inputs, group) => Object.keys(only(inputs, (name, input) => input.group === group));

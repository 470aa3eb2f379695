// The frame of the page. It draws the chosen view again whenever the state changes or an answer comes.
import { drawing, retry } from "./core/answers.js";
import { byId, html, show } from "./core/dom.js";
import { addressOf, changed, current, onChange, set } from "./core/state.js";
import { system } from "./core/units.js";
import { exploreView } from "./views/explore.js";
import { memberView } from "./views/member.js";
import { optimiseView } from "./views/optimise.js";
import { tableView } from "./views/table.js";
import { towerView } from "./views/tower.js";

const VIEWS = {
  member: ["Member", memberView],
  table: ["Table", tableView],
  tower: [["Tower", html("span", { class: "roomy" }, "\u00a0or tank")], towerView],
  explore: ["Explore", exploreView],
  optimise: ["Optimise", optimiseView],
};

const tabs = Object.entries(VIEWS).map(([view, [title]]) => html("a", {
  id: `view-${view}`,
  onclick(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    set("page", { view });
  },
}, title));
let [name, view] = [null, null];

function mount(wanted) {
  [name, view] = [wanted, VIEWS[wanted][1]()];
  const onsubmit = (event) => event.preventDefault();
  show(byId("view"), html("form", { id: "inputs", autocomplete: "off", "aria-label": "Inputs", onsubmit }, view.sidebar), html("main", { tabindex: -1 }, view.main));
  document.title = `${byId(`view-${name}`).textContent} · cylcap`;
  scrollTo(0, 0);
}

const draw = drawing(() => {
  const wanted = Object.hasOwn(VIEWS, current().view) ? current().view : "member";
  if (wanted !== name) mount(wanted);
  Object.keys(VIEWS).forEach((each, index) => {
    tabs[index].href = addressOf(changed("page", { view: each }));
    tabs[index].ariaCurrent = each === name ? "page" : null;
  });
  byId("units").value = system();
  const { level = "", text = "" } = view.update() || {};
  Object.assign(byId("summary"), { className: `pill ${level}`, textContent: text, hidden: !text });
});

show(byId("views"), tabs);
byId("units").addEventListener("change", ({ target }) => set("page", { units: target.value === "us" ? "us" : "" }));
byId("summary").addEventListener("click", () => document.querySelector("main").focus());
byId("share").addEventListener("click", async ({ target }) => {
  const [link, label] = [new URL(addressOf(), location.href).href, "Copy link"];
  try {
    await navigator.clipboard.writeText(link);
    target.textContent = "Copied";
    setTimeout(() => (target.textContent = label), 1500);
  } catch {
    // A browser has no clipboard for a page that came over plain HTTP from another machine.
    prompt(label, link);
  }
});
addEventListener("resize", draw);
onChange(retry);
draw();

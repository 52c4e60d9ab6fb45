// The controls above the field, and the flows, tables and events beside it.

import { find, make, say, show } from "./dom.js";

/** The milliseconds for which a notice stays. */
const NOTICE = 4000;

/** @type {(id: string) => HTMLElement} */
const element = (id) => find(id, HTMLElement);
/** @type {(id: string) => HTMLInputElement} */
const input = (id) => find(id, HTMLInputElement);
const protocol = find("protocol", HTMLSelectElement);
const speed = find("speed", HTMLSelectElement);
let notice = { text: "", until: 0 };

/**
 * @param {State} state
 * @returns {void}
 */
export function attachPanel(state) {
  const { send } = state;
  /** @type {(id: string, event: string, act: () => void) => void} */
  const on = (id, event, act) => element(id).addEventListener(event, act);
  /** @type {(id: string, act: (node: number) => void) => void} */
  const onNode = (id, act) => on(id, "click", () => state.selected !== null && act(state.selected));

  on("protocol", "change", () => send({ do: "protocol", name: protocol.value }));
  on("restart", "click", () => send({ do: "protocol", name: protocol.value }));
  on("pause", "click", () => send({ do: "pause", on: !state.scene?.paused }));
  on("step", "click", () => send({ do: "step" }));
  on("speed", "change", () => send({ do: "speed", factor: Number(speed.value) }));
  on("range", "input", () => send({ do: "range", metres: input("range").valueAsNumber }));
  on("wander", "change", () => send({ do: "wander", on: input("wander").checked }));
  on("add", "click", () => send({ do: "add" }));
  on("scatter", "click", () => {
    if (input("count").reportValidity())
      send({ do: "scatter", nodes: Number(input("count").value) });
  });
  for (const mark of /** @type {const} */ (["destination", "member"])) {
    onNode(mark, (node) => send({ do: mark, node, on: input(mark).checked }));
  }
  onNode("remove", (node) => send({ do: "remove", node }));
  onNode("group-flow", (from) => send({ do: "flow", from, to: null, on: true }));
  onNode("flow", () => {
    state.aiming = !state.aiming;
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") state.aiming = false;
  });
}

/**
 * @param {string} text
 * @returns {void}
 */
export function showNotice(text) {
  notice = { text, until: performance.now() + NOTICE };
  setNotice(text);
}

/** @type {(text: string) => void} */
const setNotice = (text) => {
  say(element("notice"), text);
  element("notice").hidden = !text;
};

/**
 * @param {State} state
 * @param {Scene} scene
 * @param {boolean} isCurrent whether the scene knows of all that the user has done
 * @returns {void}
 */
export function showPanel(state, scene, isCurrent) {
  if (scene.refusal) showNotice(scene.refusal);
  const hint = state.aiming ? "Click the node to which the flow goes." : "";
  setNotice(scene.fault ?? (performance.now() < notice.until ? notice.text : hint));
  say(element("time"), `${scene.time.toFixed(3)} s`);
  say(element("metres"), `${scene.range} m`);
  say(element("pause"), scene.paused ? "Run" : "Pause");
  const about = scene.protocols.find(([name]) => name === scene.protocol)?.[1];
  say(element("summary"), `${about}. ${scene.nodes.length} nodes, ${scene.links.length} links.`);
  show(element("log"), scene.log, (lines) => lines.map((line) => make("li", line)));
  showFlows(state, scene.flows);
  if (!isCurrent) return;
  showControls(scene);
  showSelection(state, scene);
}

/**
 * @param {Scene} scene
 * @returns {void}
 */
function showControls(scene) {
  show(protocol, scene.protocols, (all) => all.map(([name]) => make("option", name)));
  // Setting a list's value would upset a choice that is being made in it.
  for (const [list, value] of /** @type {const} */ ([
    [protocol, scene.protocol],
    [speed, String(scene.speed)],
  ])) {
    if (list.dataset.shown !== value) list.value = list.dataset.shown = value;
  }
  input("range").valueAsNumber = scene.range;
  input("wander").checked = scene.wander;
  input("count").defaultValue ||= String(scene.nodes.length);
}

/**
 * @param {State} state
 * @param {Scene} scene
 * @returns {void}
 */
function showSelection(state, scene) {
  const node = scene.nodes.find(({ id }) => id === state.selected);
  element("help").hidden = Boolean(node);
  element("selection").hidden = !node;
  showTables(scene.tables);
  if (!node) return;
  say(element("title"), `Node ${node.id + 1}`);
  input("destination").checked = node.destination;
  input("member").checked = node.member;
  element("flow").ariaPressed = String(state.aiming);
}

/**
 * Each table keeps its scroller, and so its place, while its rows change.
 * @param {Table[]} tables
 * @returns {void}
 */
function showTables(tables) {
  const all = element("tables");
  show(all, tables.length, (length) =>
    Array.from({ length }, () => {
      const scroller = make("div", make("table"));
      scroller.className = "scroller";
      return make("section", make("h2"), scroller);
    }),
  );
  /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
  const row = (tag, cells) => make("tr", ...cells.map((cell) => make(tag, cell)));
  tables.forEach((table, index) => {
    say(all.getElementsByTagName("h2")[index], table.name);
    show(all.getElementsByTagName("table")[index], table, ({ columns, rows }) => [
      make("thead", row("th", columns)),
      make("tbody", ...rows.map((cells) => row("td", cells))),
    ]);
  });
}

/**
 * The buttons stay while the counts change, or a click could fall between two of them.
 * @param {State} state
 * @param {Flow[]} flows
 * @returns {void}
 */
function showFlows(state, flows) {
  const list = element("flows");
  const ends = flows.map(({ from, to }) => ({ from, to }));
  show(list, ends, (all) =>
    all.map(({ from, to }) => {
      const stop = make("button", "Stop");
      stop.addEventListener("click", () => state.send({ do: "flow", from, to, on: false }));
      return make("li", make("span"), stop);
    }),
  );
  flows.forEach(({ from, to, sent, delivered }, index) => {
    const text = `${from + 1} to ${to === null ? "the group" : to + 1}`;
    say(list.getElementsByTagName("span")[index], `${text}: ${sent} sent, ${delivered} delivered`);
  });
}

// Takes turns with the server, which runs the network, and draws what it says.

import { attachNodes, glideNodes, showNodes } from "./nodes.js";
import { attachPanel, showNotice, showPanel } from "./panel.js";
import { draw, launch } from "./picture.js";

/** The least milliseconds between turns, and between tries when the server is away. */
const TURN = 40;
const RETRY = 1000;

/** @type {Command[]} */
let commands = [];

/** @type {State} */
const state = {
  scene: null,
  selected: null,
  aiming: false,
  places: new Map(),
  send(command) {
    // Of a drag or a slide, only the latest position matters.
    const isSlide = command.do === "move" || command.do === "range";
    const last = commands.at(-1);
    const sameNode = !(last && "node" in last && "node" in command) || last.node === command.node;
    if (isSlide && last?.do === command.do && sameNode) commands.pop();
    commands.push(command);
  },
};

/** @returns {Promise<void>} */
async function takeTurn() {
  const { selected } = state;
  const turn = { commands, since: state.scene?.latest, selected };
  commands = [];
  const response = await fetch("scene", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(turn),
  });
  if (!response.ok) return showNotice(await response.text());
  /** @type {Scene} */
  const scene = await response.json();
  const restarted = turn.commands.some((one) => one.do === "protocol" || one.do === "scatter");
  const stepped = turn.commands.some((one) => one.do === "step");
  launch(scene, restarted, stepped);
  // A scene from before the user's latest action would undo it on the screen.
  const isCurrent = commands.length === 0 && selected === state.selected;
  state.scene = scene;
  showNodes(state, scene);
  showPanel(state, scene, isCurrent);
}

/** @returns {Promise<void>} */
async function keepTakingTurns() {
  const started = performance.now();
  let gap = TURN;
  try {
    if (!document.hidden) await takeTurn();
  } catch (error) {
    showNotice(`The server does not answer: is manet play still running? (${error})`);
    state.scene = null;
    gap = RETRY;
  }
  setTimeout(keepTakingTurns, Math.max(0, gap - (performance.now() - started)));
}

let lastFrame = 0;

/**
 * @param {number} now
 * @returns {void}
 */
function animate(now) {
  const elapsed = Math.min(now - lastFrame, 100);
  lastFrame = now;
  if (state.scene) {
    glideNodes(state, state.scene, elapsed);
    draw(state, state.scene, elapsed);
  }
  requestAnimationFrame(animate);
}

attachNodes(state);
attachPanel(state);
keepTakingTurns();
requestAnimationFrame(animate);

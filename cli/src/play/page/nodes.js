// The nodes are buttons on the field, which can be dragged, clicked and moved with the keys.

import { find, make, routeColour } from "./dom.js";

/** The milliseconds in which a node covers most of the way to where it is. */
const GLIDE = 70;
/** The pixels by which a click may slip. */
const SLIP = 4;
/** @type {Record<string, [number, number] | undefined>} */
const NUDGES = {
  ArrowLeft: [-10, 0],
  ArrowRight: [10, 0],
  ArrowUp: [0, -10],
  ArrowDown: [0, 10],
};

const field = find("field", HTMLDivElement);
/** @type {Map<number, HTMLButtonElement>} */
const buttons = new Map();
/** @type {{ node: number, x: number, y: number, to: Place | null } | null} */
let drag = null;
let wasDragged = false;
let width = 0;

/**
 * @param {MouseEvent} event
 * @param {Scene} scene
 * @returns {Place}
 */
function placeOf(event, { field: [across, down] }) {
  const box = field.getBoundingClientRect();
  const share = (/** @type {number} */ part) => Math.min(Math.max(part, 0), 1);
  return {
    x: share((event.clientX - box.left) / box.width) * across,
    y: share((event.clientY - box.top) / box.height) * down,
  };
}

/**
 * @param {State} state
 * @returns {void}
 */
export function attachNodes(state) {
  const picture = find("picture", HTMLCanvasElement);
  new ResizeObserver(() => {
    width = field.clientWidth;
  }).observe(field);
  picture.addEventListener("click", () => {
    state.selected = null;
    state.aiming = false;
  });
  picture.addEventListener("dblclick", (event) => {
    if (!state.scene) return;
    const { x, y } = placeOf(event, state.scene);
    state.send({ do: "add", at: [x, y] });
  });
  field.addEventListener("pointermove", (event) => {
    if (!drag || !state.scene) return;
    if (!drag.to && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < SLIP) return;
    drag.to = placeOf(event, state.scene);
    wasDragged = true;
    state.send({ do: "move", node: drag.node, ...drag.to });
  });
  field.addEventListener("lostpointercapture", () => {
    if (drag?.to) state.send({ do: "move", node: drag.node, ...drag.to });
    drag = null;
  });
}

/**
 * @param {State} state
 * @param {number} node
 * @returns {HTMLButtonElement}
 */
function makeButton(state, node) {
  const button = make("button", String(node + 1));
  button.className = "node";
  button.ariaLabel = `Node ${node + 1}`;
  button.style.setProperty("--colour", routeColour(node));
  button.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    button.setPointerCapture(event.pointerId);
    drag = { node, x: event.clientX, y: event.clientY, to: null };
    wasDragged = false;
  });
  button.addEventListener("click", (event) => {
    // A click that comes from a key has no count.
    if (wasDragged && event.detail > 0) return;
    if (state.aiming && state.selected !== null) {
      state.send({ do: "flow", from: state.selected, to: node, on: true });
    } else {
      state.selected = node;
    }
    state.aiming = false;
  });
  button.addEventListener("keydown", (event) => {
    const nudge = NUDGES[event.key];
    const place = state.scene?.nodes.find((one) => one.id === node);
    if (event.key === "Delete") state.send({ do: "remove", node });
    if (!nudge || !place) return;
    event.preventDefault();
    state.send({ do: "move", node, x: place.x + nudge[0], y: place.y + nudge[1] });
  });
  field.append(button);
  buttons.set(node, button);
  return button;
}

/**
 * @param {State} state
 * @param {Scene} scene
 * @returns {void}
 */
export function showNodes(state, scene) {
  const present = new Set(scene.nodes.map((node) => node.id));
  for (const [node, button] of buttons) {
    if (present.has(node)) continue;
    button.remove();
    buttons.delete(node);
    state.places.delete(node);
    if (drag?.node === node) drag = null;
    if (state.selected === node) state.selected = null;
  }
  for (const { id, destination, member } of scene.nodes) {
    const button = buttons.get(id) ?? makeButton(state, id);
    button.classList.toggle("destination", destination);
    button.classList.toggle("member", member);
    const pressed = String(id === state.selected);
    if (button.ariaPressed !== pressed) button.ariaPressed = pressed;
  }
  glideNodes(state, scene, 0);
  // A node that wanders would walk out of the hand that holds it.
  if (drag?.to && scene.wander) state.send({ do: "move", node: drag.node, ...drag.to });
}

/**
 * @param {State} state
 * @param {Scene} scene
 * @param {number} elapsed
 * @returns {void}
 */
export function glideNodes(state, scene, elapsed) {
  const share = 1 - Math.exp(-elapsed / GLIDE);
  const scale = width / scene.field[0];
  for (const { id, x, y } of scene.nodes) {
    const old = state.places.get(id) ?? { x, y };
    const glided = { x: old.x + (x - old.x) * share, y: old.y + (y - old.y) * share };
    const place = (drag?.node === id && drag.to) || glided;
    state.places.set(id, place);
    const [left, top] = [place.x, place.y].map((metres) => (metres * scale).toFixed(1));
    buttons.get(id)?.style.setProperty("translate", `${left}px ${top}px`);
  }
}

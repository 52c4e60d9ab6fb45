// Draws the links, the routes and the frames in flight, beneath the nodes.

import { find, make, routeColour, show } from "./dom.js";

/** The milliseconds for which a frame is seen, however fast it really is. */
const HOP = 220;
const BROADCAST = 520;
const MOST_FLIGHTS = 250;
/** The pixels from a node's centre to its edge. */
const RADIUS = 13;
const OWN_COLOURS = { data: "#111820", delivered: "#12a150", lost: "#e0262d" };
const MESSAGE_COLOURS = ["#8fa3b8", "#f08c00", "#0ca6c9", "#e64990", "#8a63e8", "#6aa321"];

const canvas = find("picture", HTMLCanvasElement);
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
/** @type {Map<string, string>} */
let colours = new Map(Object.entries(OWN_COLOURS));
/** @type {(Flight & { age: number, span: number })[]} */
let flights = [];
let width = 0;

new ResizeObserver(() => {
  width = canvas.clientWidth;
  canvas.width = width * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
}).observe(canvas);

/**
 * Starts the scene's new flights. The hops of a packet are shown one after another.
 * @param {Scene} scene
 * @param {boolean} restarted
 * @param {boolean} stepped
 * @returns {void}
 */
export function launch(scene, restarted, stepped) {
  if (restarted) colours = new Map(Object.entries(OWN_COLOURS));
  if (restarted || stepped) flights = [];
  for (const flight of scene.flights) {
    if (!colours.has(flight.kind)) {
      const taken = colours.size - Object.keys(OWN_COLOURS).length;
      colours.set(flight.kind, MESSAGE_COLOURS[taken % MESSAGE_COLOURS.length]);
    }
    const earlier = flights.findLast(
      (other) => flight.packet && other.packet === flight.packet && other.to === flight.from,
    );
    const span = flight.to === null ? BROADCAST : HOP;
    flights.push({ ...flight, span, age: earlier ? Math.min(earlier.age - HOP, 0) : 0 });
  }
  flights = flights.slice(-MOST_FLIGHTS);
  show(find("legend", HTMLSpanElement), [...colours], (entries) =>
    entries.map(([kind, colour]) => {
      const entry = make("span", kind);
      entry.style.setProperty("--colour", colour);
      return entry;
    }),
  );
}

/**
 * @param {State} state
 * @param {Scene} scene
 * @param {number} elapsed
 * @returns {void}
 */
export function draw(state, scene, elapsed) {
  const scale = width / scene.field[0];
  /** @type {Map<number | null, Place>} */
  const at = new Map();
  for (const [node, { x, y }] of state.places) at.set(node, { x: x * scale, y: y * scale });
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);

  const selected = at.get(state.selected);
  if (selected) {
    pen.fillStyle = "#ffc9331f";
    circle(selected, scene.range * scale);
    pen.fill();
  }
  pen.strokeStyle = "#ccd5de";
  for (const [a, b] of scene.links) line(at.get(a), at.get(b));
  pen.lineWidth = 2;
  for (const { node, via, to } of scene.routes) {
    pen.strokeStyle = pen.fillStyle = routeColour(to);
    arrow(at.get(node), at.get(via));
  }
  // In a pause, what was in the air stays there, half way.
  for (const flight of flights) {
    const halfway = Math.max(flight.age, flight.span / 2);
    flight.age = Math.min(flight.age + elapsed, scene.paused ? halfway : Infinity);
    if (flight.age >= 0) drawFlight(flight, flight.age / flight.span, at, scene.range * scale);
  }
  flights = flights.filter((flight) => flight.age < flight.span);
}

/**
 * @param {Flight} flight
 * @param {number} progress
 * @param {Map<number | null, Place>} at
 * @param {number} range
 * @returns {void}
 */
function drawFlight({ kind, from, to }, progress, at, range) {
  const [start, end] = [at.get(from), at.get(to)];
  if (!start || progress >= 1) return;
  pen.strokeStyle = pen.fillStyle = colours.get(kind) ?? "grey";
  if (end) {
    pen.globalAlpha = 1;
    circle(between(start, end, progress), 4.5);
    pen.fill();
    return;
  }
  const isEnd = kind === "delivered" || kind === "lost";
  pen.globalAlpha = 1 - progress;
  pen.lineWidth = isEnd ? 4 : 1;
  circle(start, RADIUS + progress * (isEnd ? RADIUS : Math.max(range - RADIUS, 0)));
  pen.stroke();
}

/** @type {(a: Place, b: Place, share: number) => Place} */
const between = (a, b, share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share });

/** @type {(centre: Place, radius: number) => void} */
const circle = ({ x, y }, radius) => {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
};

/** @type {(a: Place | undefined, b: Place | undefined) => void} */
const line = (a, b) => {
  if (!a || !b) return;
  pen.beginPath();
  pen.moveTo(a.x, a.y);
  pen.lineTo(b.x, b.y);
  pen.stroke();
};

/** @type {(a: Place | undefined, b: Place | undefined) => void} */
const arrow = (a, b) => {
  const length = a && b ? Math.hypot(b.x - a.x, b.y - a.y) : 0;
  if (!a || !b || length <= RADIUS) return;
  const tip = between(b, a, RADIUS / length);
  const base = between(b, a, (RADIUS + 9) / length);
  const side = { x: ((a.y - b.y) / length) * 4, y: ((b.x - a.x) / length) * 4 };
  line(a, base);
  pen.beginPath();
  pen.moveTo(tip.x, tip.y);
  pen.lineTo(base.x + side.x, base.y + side.y);
  pen.lineTo(base.x - side.x, base.y - side.y);
  pen.fill();
};

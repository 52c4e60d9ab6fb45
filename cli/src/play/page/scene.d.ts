// What the server sends and takes: scene.rs and command.rs say what each field means.

interface SceneNode {
  id: number;
  x: number;
  y: number;
  destination: boolean;
  member: boolean;
}

interface Flow {
  from: number;
  to: number | null;
  sent: number;
  delivered: number;
}

interface Flight {
  kind: string;
  from: number;
  to: number | null;
  packet: string | null;
}

interface Table {
  name: string;
  columns: string[];
  rows: string[][];
}

interface Scene {
  field: [number, number];
  protocols: [string, string][];
  protocol: string;
  time: number;
  range: number;
  wander: boolean;
  paused: boolean;
  speed: number;
  fault: string | null;
  refusal: string | null;
  nodes: SceneNode[];
  links: [number, number][];
  flows: Flow[];
  flights: Flight[];
  latest: number;
  routes: { node: number; via: number; to: number | null }[];
  tables: Table[];
  log: string[];
}

type Command =
  | { do: "move"; node: number; x: number; y: number }
  | { do: "add"; at?: [number, number] }
  | { do: "remove"; node: number }
  | { do: "range"; metres: number }
  | { do: "protocol"; name: string }
  | { do: "scatter"; nodes: number }
  | { do: "destination" | "member"; node: number; on: boolean }
  | { do: "flow"; from: number; to: number | null; on: boolean }
  | { do: "wander" | "pause"; on: boolean }
  | { do: "speed"; factor: number }
  | { do: "step" };

/** A point on the field, in metres. */
interface Place {
  x: number;
  y: number;
}

/** What the parts of the page share. */
interface State {
  scene: Scene | null;
  selected: number | null;
  /** Whether the next node to be clicked gets a flow from the selected one. */
  aiming: boolean;
  /** Where each node is drawn, which glides towards where it is. */
  places: Map<number, Place>;
  send: (command: Command) => void;
}

// What the page draws over the live mechanism: the loads, the working stroke, the numbered positions, and
// the grips by which pivots and guides are dragged. All sizes are mm of the drawing, with y down.

import { pressable, svg, svgPhrase } from "../common/dom.js";
import { tryEdit } from "../common/notify.js";
import { say } from "../common/words.js";
import { noteChange } from "./blame.js";

const HEAD = { length: 3.4, half: 1.1 };

function head([x, y], [across, down]) {
  const angle = (Math.atan2(down, across) * 180) / Math.PI;
  const d = `M0 0l${-HEAD.length} ${HEAD.half}v${-2 * HEAD.half}z`;
  return svg("path.head", { d, transform: `translate(${x} ${y}) rotate(${angle})` });
}

function arrow(tail, [x, y]) {
  const [across, down] = [x - tail[0], y - tail[1]];
  const short = HEAD.length / 2 / Math.hypot(across, down);
  const shaft = svg("path", { d: `M${tail}L${x - across * short} ${y - down * short}` });
  return [shaft, head([x, y], [across, down])];
}

/** The server's spans as SVG text, centred on a place. */
function caption(spans, [x, y], angle = 0) {
  const transform = `translate(${x} ${y}) rotate(${angle})`;
  return svg("text", { "text-anchor": "middle", y: "0.35em", transform }, svgPhrase(spans));
}

/** Three quarters of a circle, counter-clockwise for a positive `sense`. */
function couple({ centre: [x, y], radius, sense }) {
  const d = `M${x + sense * radius} ${y}A${radius} ${radius} 0 1 ${sense > 0 ? 0 : 1} ${x} ${y + radius}`;
  return [svg("path", { d }), head([x + (sense * HEAD.length) / 2, y + radius], [sense, 0])];
}

export function loadMark(mark) {
  const drawn = mark.sense ? couple(mark) : arrow(mark.tail, mark.tip);
  return svg("g.load", { class: !mark.acts && "idle" }, drawn, caption(mark.label, mark.at));
}

export function strokeMark({ tail, tip, at, working, words }) {
  const slope = (Math.atan((tip[1] - tail[1]) / (tip[0] - tail[0])) * 180) / Math.PI;
  const label = caption([[say("working_stroke")]], at, slope > 80 ? slope - 180 : slope);
  return svg("g.stroke", { class: !working && "idle" }, svg("title", words), arrow(tail, tip), label);
}

/** A ring round each point that `fits`, by which it is picked. */
export function targets(points, { fits, picked }) {
  const ring = ({ name, at: [cx, cy] }) =>
    pressable("circle.target", { cx, cy, r: 4, "data-point": name }, name, () => picked(name));
  return points.filter(fits).map(ring);
}

/** A dot and a number at the crank's pin in each position. */
export function stopMarks(stops, chosen) {
  return stops.map(({ name, at: [cx, cy], label }) => {
    const marks = [svg("circle", { cx, cy, r: 0.6 }), label && caption([[name]], label)];
    return pressable("g.stop", {}, say("numbered_position", { name }), () => chosen(name), marks);
  });
}

/** The text that a dragged number becomes: `formula + number unit`, as edits/stated_numbers.py reads it. */
function moved({ place, formula, number, unit, gain, places }, [across, down]) {
  const step = 10 ** -places;
  const shift = Math.round((gain[0] * across + gain[1] * down) / step) * step;
  const value = Number((number + shift).toFixed(9));
  const added = value ? `${formula} ${value < 0 ? "-" : "+"} ${Math.abs(value)}` : formula;
  return [place, `${formula ? added : value} ${unit}`.trim()];
}

/** The square by which a pivot or a guide is dragged. `hold(on)` is called when a drag begins and ends. */
export function grip(figure, { name, kind, at: [x, y], numbers }, hold) {
  const grab = (event) => {
    const start = figure.place(event);
    const run = `drag ${kind} ${name}`;
    figure.canvas.focus({ preventScroll: true }); // A field that kept the caret would not follow the drag.
    hold(true);
    noteChange({ key: numbers[0].place.join("."), shapes: true });
    const follow = (pointer) => {
      const now = figure.place(pointer);
      const changes = numbers.map((number) => moved(number, [now[0] - start[0], now[1] - start[1]]));
      tryEdit("set", { changes }, run);
    };
    figure.drag(event, follow, () => hold(false));
  };
  const box = { x: x - 2.2, y: y - 2.2, width: 4.4, height: 4.4, rx: 0.8 };
  const tooltip = say(`drag_${kind}`, { name });
  return pressable("rect.grip", { ...box, "data-grip": `${kind} ${name}` }, tooltip, grab);
}

// One graph: curves over the first drive's position, with a cursor and the values under it.

import { choices, el, fill, phrase, svg } from "../common/dom.js";
import { decimal } from "../common/words.js";

const MARGIN = { left: 58, right: 16, top: 6, bottom: 22 };

/** Round numbers between two ends, about `count` of them. */
function ticks(low, high, count) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= count);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** The range of the vertical axis. It leaves out the ends of a limited travel, where rates grow without bound. */
function range(curves, full) {
  const values = curves
    .flatMap((curve) => (full ? curve.values : curve.values.slice(12, -12)))
    .filter(Number.isFinite);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const spare = (high - low) * 0.06 || 1;
  return [low - spare, high + spare];
}

export function nearestIndex(values, wanted) {
  const gaps = values.map((value) => Math.abs(value - wanted));
  return gaps.indexOf(Math.min(...gaps));
}

/** The vertical lines of the grid: at the numbered positions, or else at even steps. */
function abscissas({ axis, full, stops }) {
  const [first, last] = [axis.values[0], axis.values.at(-1)];
  if (stops.length) {
    const marks = stops.map(({ name, turned }) => ({ value: turned, label: name.includes("′") ? "" : name }));
    return full ? [...marks, { value: last, label: stops[0].name }] : marks;
  }
  const twelfths = Array.from({ length: 13 }, (_, index) => (last / 12) * index);
  return choices(full ? twelfths : ticks(first, last, 10), (value) => decimal(value, 9));
}

/** Returns a graph's `node`, and `point(index)` to move its cursor. `pointed` is told the pointer's sample. */
export function chart({ title, unit, curves }, reply, pointed) {
  const samples = reply.axis.values;
  const [first, last] = [samples[0], samples.at(-1)];
  const [low, high] = range(curves, reply.full);
  const [plot, legend, cursor] = [svg("svg", { "aria-hidden": true }), el("span.legend"), svg("g.cursor")];
  let [width, height, current] = [0, 0, 0];
  const x = (value) => ((value - first) / (last - first)) * width;
  const y = (value) => ((high - value) / (high - low)) * height;

  function draw() {
    if (!plot.clientWidth) return;
    width = plot.clientWidth - MARGIN.left - MARGIN.right;
    height = plot.clientHeight - MARGIN.top - MARGIN.bottom;
    const segment = (value, index, values) =>
      value === null ? "" : `${values[index - 1] == null ? "M" : "L"}${x(samples[index])} ${y(value)}`;
    const path = ({ values }, tint) => svg(`path.curve.tint${tint % 6}`, { d: values.map(segment).join("") });
    const upright = abscissas(reply).map(({ value, label }) => [
      svg("path.grid", { d: `M${x(value)} 0v${height}`, class: !label && "extra" }),
      svg("text", { x: x(value), y: height + 15, "text-anchor": "middle" }, label),
    ]);
    const level = ticks(low, high, Math.max(3, height / 26)).map((value) => [
      svg("path.grid", { d: `M0 ${y(value)}h${width}`, class: !value && "zero" }),
      svg("text", { x: -7, y: y(value) + 4, "text-anchor": "end" }, decimal(value, 9)),
    ]);
    const clipped = svg("svg", { width, height }, curves.map(path).reverse(), cursor);
    fill(plot, svg("g", { transform: `translate(${MARGIN.left} ${MARGIN.top})` }, upright, level, clipped));
    point(current);
  }

  function point(index) {
    current = index;
    const cx = x(samples[index]);
    const reading = ({ symbol, texts }, tint) =>
      el(`span.tint${tint % 6}`, phrase(symbol), " = ", texts[index]);
    const dot = ({ values }, tint) =>
      values[index] !== null && svg(`circle.tint${tint % 6}`, { cx, cy: y(values[index]), r: 3.5 });
    fill(legend, curves.map(reading));
    fill(cursor, svg("path", { d: `M${cx} 0v${height}` }), curves.map(dot));
  }

  plot.onpointermove = plot.onpointerdown = (event) => {
    const share = (event.clientX - plot.getBoundingClientRect().left - MARGIN.left) / width;
    pointed(nearestIndex(samples, first + share * (last - first)));
  };
  new ResizeObserver(draw).observe(plot);
  const caption = el("figcaption", el("strong", phrase(title), ", ", phrase(unit)), legend);
  return { node: el("figure.pane.chart", caption, plot), point };
}

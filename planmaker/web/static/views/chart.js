// One graph: curves over the first drive's position, with a cursor and the values under it.

import { el, fill, phrase, svg } from "../common/dom.js";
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

export class Chart {
  /** `pointed(index)` is called with the sample under the pointer. */
  constructor(chart, { axis, full, stops }, pointed) {
    this.chart = chart;
    this.axis = axis;
    this.full = full;
    this.stops = stops;
    this.index = 0;
    this.plot = svg("svg", { "aria-hidden": true });
    this.legend = el("span.legend");
    const title = el("strong", {}, phrase(chart.title), ", ", phrase(chart.unit));
    this.node = el("figure.pane.chart", {}, el("figcaption", {}, title, this.legend), this.plot);
    this.plot.onpointermove = this.plot.onpointerdown = (event) => {
      const share = (event.clientX - this.plot.getBoundingClientRect().left - MARGIN.left) / this.width;
      pointed(nearestIndex(axis.values, axis.values[0] + share * (axis.values.at(-1) - axis.values[0])));
    };
    new ResizeObserver(() => this.draw()).observe(this.plot);
  }

  draw() {
    const { axis, chart, plot } = this;
    if (!plot.clientWidth) return;
    const width = (this.width = plot.clientWidth - MARGIN.left - MARGIN.right);
    const height = plot.clientHeight - MARGIN.top - MARGIN.bottom;
    const [first, last] = [axis.values[0], axis.values.at(-1)];
    const [low, high] = range(chart.curves, this.full);
    const x = (this.x = (value) => ((value - first) / (last - first)) * width);
    const y = (this.y = (value) => ((high - value) / (high - low)) * height);
    const across = this.full
      ? Array.from({ length: 13 }, (_, index) => (last / 12) * index)
      : ticks(first, last, 10);
    const marks = this.stops.length
      ? this.stops.map(({ name, turned }) => ({ value: turned, label: name.includes("′") ? "" : name }))
      : across.map((value) => ({ value, label: decimal(value, 9) }));
    if (this.full && this.stops.length) marks.push({ value: last, label: this.stops[0].name });
    const segment = (value, index, values) =>
      value === null ? "" : `${values[index - 1] == null ? "M" : "L"}${x(axis.values[index])} ${y(value)}`;
    const curves = chart.curves.map(({ values }, index) =>
      svg(`path.curve.tint${index % 6}`, { d: values.map(segment).join("") }),
    );
    this.cursor = svg("g.cursor");
    this.height = height;
    fill(
      plot,
      svg(
        "g",
        { transform: `translate(${MARGIN.left} ${MARGIN.top})` },
        marks.map(({ value, label }) => [
          svg("path.grid", { d: `M${x(value)} 0v${height}`, class: !label && "extra" }),
          svg("text", { x: x(value), y: height + 15, "text-anchor": "middle" }, label),
        ]),
        ticks(low, high, Math.max(3, height / 26)).map((value) => [
          svg("path.grid", { d: `M0 ${y(value)}h${width}`, class: !value && "zero" }),
          svg("text", { x: -7, y: y(value) + 4, "text-anchor": "end" }, decimal(value, 9)),
        ]),
        svg("svg", { width, height }, curves.reverse(), this.cursor),
      ),
    );
    this.point(this.index);
  }

  point(index) {
    const { curves } = this.chart;
    this.index = index;
    fill(
      this.legend,
      curves.map(({ symbol, texts }, tint) =>
        el(`span.tint${tint % 6}`, {}, phrase(symbol), " = ", texts[index]),
      ),
    );
    if (!this.cursor) return;
    const cx = this.x(this.axis.values[index]);
    const dot = ({ values }, tint) =>
      values[index] !== null && svg(`circle.tint${tint % 6}`, { cx, cy: this.y(values[index]), r: 3.5 });
    fill(this.cursor, svg("path", { d: `M${cx} 0v${this.height}` }), curves.map(dot));
  }
}

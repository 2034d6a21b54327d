// Pointing at a vector, with the mouse or the arrow keys, shows its value and highlights its link.

import { el, fill, phrase } from "../common/dom.js";

const REACH_PX = 8;
const POINTABLE = "text[data-name], text[data-link], path[data-name], polygon[data-name]";

export class Pointing {
  constructor(figures) {
    this.figures = figures;
    /** The tooltip of each mark, by the mark's name. */
    this.readings = {};
    this.lit = [];
    this.tip = el("div.tip", { role: "status", hidden: true });
    for (const figure of figures) {
      const { canvas } = figure;
      canvas.addEventListener("pointermove", (event) => event.buttons || this.hover(figure, event));
      canvas.addEventListener("keydown", (event) => this.walk(figure, event));
      for (const type of ["pointerleave", "pointerdown", "blur"])
        canvas.addEventListener(type, () => this.clear());
    }
  }

  hover(figure, event) {
    const under = event.target.closest(POINTABLE);
    const mark = under ?? (figure.wanted && nearestLine(figure, figure.place(event)));
    if (mark) this.point(mark, { x: event.clientX, y: event.clientY });
    else this.clear();
  }

  walk(figure, event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const marks = [...figure.drawing.querySelectorAll("[data-name]:not(.later)")];
    const names = [...new Set(marks.map((mark) => mark.dataset.name))].filter((name) => this.readings[name]);
    if (!step || !names.length) return;
    event.preventDefault();
    const name = names.at((Math.max(names.indexOf(this.name), -(step > 0)) + step) % names.length);
    const mark = marks.find((each) => each.dataset.name === name);
    const { x, y, width, height } = mark.getBoundingClientRect();
    this.point(mark, { x: x + width / 2, y: y + height / 2 });
  }

  point(mark, { x, y }) {
    const { name, link } = mark.dataset;
    this.light(link, name);
    this.name = name;
    this.tip.hidden = !this.readings[name];
    if (this.tip.hidden) return;
    fill(this.tip, phrase(this.readings[name]));
    this.tip.style.left = `${Math.min(x + 14, innerWidth - this.tip.offsetWidth - 8)}px`;
    this.tip.style.top = `${y - this.tip.offsetHeight - 8}px`;
  }

  /** Highlights a link on the figures that show links, and a named mark on every figure. */
  light(link, name) {
    this.lit = [link, name];
    for (const figure of this.figures) {
      const ofLinks = figure.node.dataset.figure === "mechanism";
      for (const mark of figure.drawing.querySelectorAll("[data-link], [data-name]")) {
        const { dataset } = mark;
        const itsLink = link && link !== "0" && dataset.link === link && (ofLinks ? !dataset.name : !name);
        const itself = name && dataset.name === name && dataset.link !== "0";
        mark.classList.toggle("lit", Boolean(itsLink || itself));
      }
    }
  }

  /** To be called after the figures are redrawn. */
  relight() {
    if (this.lit.some(Boolean)) this.light(...this.lit);
  }

  clear() {
    this.light();
    this.name = null;
    this.tip.hidden = true;
  }
}

/** The mark under the pointer. Of lines that lie on one another, the shortest is chosen. */
function nearestLine(figure, [x, y]) {
  let best = null;
  let least = REACH_PX * figure.pixel;
  for (const line of figure.drawing.querySelectorAll("line[data-link]:not(.later)")) {
    const [x1, y1, x2, y2] = [line.x1, line.y1, line.x2, line.y2].map((length) => length.baseVal.value);
    const length = Math.hypot(x2 - x1, y2 - y1) || 1;
    const share = Math.max(0, Math.min(1, ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / length ** 2));
    const distance = Math.hypot(x - x1 - share * (x2 - x1), y - y1 - share * (y2 - y1));
    const cost = distance + length / 1000 + (line.dataset.name ? 0 : 3 * figure.pixel);
    if (cost < least) [best, least] = [line, cost];
  }
  return best;
}

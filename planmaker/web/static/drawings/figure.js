// A pane with one of the engine's drawings in it, which can be zoomed and moved. Its units are mm, y down.

import { el, fill, phrase, segmented, svg } from "../common/dom.js";
import { say } from "../common/words.js";

const USUAL_PX_A_MM = 3.2;
const LARGEST_PX_A_MM = 4.8;
const CLICK_PX = 4;

/** The markup is the server's own SVG, in which every user's text is escaped. */
const ink = (picture) => Object.assign(svg("g.ink"), { innerHTML: picture.svg });

export function thumbnail(picture) {
  return svg("svg.thumbnail", { viewBox: picture.view.join(" "), "aria-hidden": true }, ink(picture));
}

export function sheetButtons(sheets, page, turnTo) {
  const numbers = sheets.map((_, value) => ({ value, label: say("sheet_number", { number: value + 1 }) }));
  return segmented(numbers, page, turnTo);
}

export class Figure {
  /** `largest` limits the pixels to a mm when a drawing is fitted into the pane. */
  constructor(name, title, largest = LARGEST_PX_A_MM) {
    this.largest = largest;
    this.drawing = svg("g");
    this.over = svg("g");
    this.canvas = svg("svg", { tabindex: 0, role: "group", "aria-label": title }, this.drawing, this.over);
    this.title = el("strong", title);
    this.scale = el("span");
    const caption = el("figcaption", this.title, this.scale);
    this.node = el("figure.pane", { "data-figure": name }, caption, this.canvas);
    this.wanted = null;
    /** The part of the drawing in view: left, top, width and height in mm. */
    this.box = null;
    this.zoomed = false;
    /** Called when the pane is clicked, with the place on the drawing. */
    this.onpick = (_place) => {};
    /** Called when the pane has been zoomed or moved. */
    this.onview = () => {};
    new ResizeObserver(() => this.fit()).observe(this.canvas);
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.pan(event));
    this.canvas.addEventListener("dblclick", () => this.frame(null));
    this.canvas.addEventListener("keydown", (event) => this.zoomByKey(event));
  }

  /** How many mm of drawing the pane holds with its lettering still easy to read. */
  get room() {
    return [this.canvas.clientWidth / USUAL_PX_A_MM, this.canvas.clientHeight / USUAL_PX_A_MM];
  }

  get pixel() {
    return this.box[2] / (this.canvas.clientWidth || 1);
  }

  show(picture, keepView = false) {
    fill(this.drawing, picture && ink(picture));
    fill(this.scale, phrase(picture?.scale ?? []));
    this.wanted = picture?.view;
    this.closeUp = null;
    if (!keepView || !this.box) this.fit();
  }

  holds([left, top, width, height]) {
    const [x, y, across, down] = this.box ?? [0, 0, 0, 0];
    return x <= left && y <= top && x + across >= left + width && y + down >= top + height;
  }

  fit() {
    const { clientWidth, clientHeight } = this.canvas;
    if (!this.wanted || !clientWidth || !clientHeight) return;
    const [left, top, width, height] = this.closeUp ?? this.wanted;
    const pixel = Math.max(width / clientWidth, height / clientHeight, 1 / this.largest);
    const [across, down] = [clientWidth * pixel, clientHeight * pixel];
    this.look([left + (width - across) / 2, top + (height - down) / 2, across, down], false);
  }

  /** Shows a part of the drawing, or with null the whole again. */
  frame(closeUp) {
    this.closeUp = closeUp;
    this.fit();
  }

  look(box, zoomed = true) {
    this.box = box;
    this.zoomed = zoomed;
    this.canvas.setAttribute("viewBox", box.join(" "));
    this.onview();
  }

  /**
   * Where a pointer event is on the drawing, in mm.
   * @returns {[number, number]}
   */
  place({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.canvas.getScreenCTM().inverse());
    return [x, y];
  }

  zoom(factor, [x, y]) {
    const [left, top, width, height] = this.box;
    const share = (width * factor) / Math.max(this.wanted[2], this.wanted[3]);
    if ((factor < 1 && share < 0.02) || (factor > 1 && share > 6)) return;
    this.look([x + (left - x) * factor, y + (top - y) * factor, width * factor, height * factor]);
  }

  wheel(event) {
    event.preventDefault();
    if (this.wanted)
      this.zoom(Math.exp(Math.max(-0.2, Math.min(0.2, event.deltaY / 400))), this.place(event));
  }

  zoomByKey(event) {
    if (!this.wanted || event.ctrlKey || event.metaKey) return;
    const [left, top, width, height] = this.box;
    const factor = { "+": 0.8, "=": 0.8, "-": 1.25 }[event.key];
    if (factor) this.zoom(factor, [left + width / 2, top + height / 2]);
    if (event.key === "0") this.frame(null);
  }

  pan(start) {
    if (!this.wanted || start.button || start.defaultPrevented) return;
    const [[left, top, ...size], pixel] = [this.box, this.pixel];
    let moved = false;
    const move = ({ clientX, clientY }) => {
      const [x, y] = [clientX - start.clientX, clientY - start.clientY];
      moved ||= Math.hypot(x, y) > CLICK_PX;
      if (moved) this.look([left - x * pixel, top - y * pixel, ...size]);
    };
    this.drag(start, move, (end) => moved || end.type !== "pointerup" || this.onpick(this.place(start)));
  }

  /** Follows a pressed pointer until it is let go. */
  drag(start, move, end) {
    const stop = new AbortController();
    this.canvas.setPointerCapture(start.pointerId);
    this.canvas.addEventListener("pointermove", move, { signal: stop.signal });
    for (const type of ["pointerup", "pointercancel"]) {
      this.canvas.addEventListener(type, (event) => (stop.abort(), end(event)), { signal: stop.signal });
    }
  }
}

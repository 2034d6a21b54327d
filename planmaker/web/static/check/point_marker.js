// The points of the plans on a picture. They are dragged or placed by mouse or keyboard, under a magnifier,
// and stay exactly where they are put.

import { el, fill, phrase, svg, svgPhrase } from "../common/dom.js";
import { say } from "../common/words.js";
import { Figure } from "../drawings/figure.js";

const LOUPE_PX = 170;
const LOUPE_MM = 14;
const GRAB_PX = 9;
const RING_PX = 17;
const MARGIN_MM = 18;
const MOST_LETTERED = 2;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class PointMarker {
  /** `labelOf(plan, name)` spells a point. `changed(isEdit)` is called after an edit or another choice. */
  constructor(labelOf, changed) {
    this.labelOf = labelOf;
    this.changed = (isEdit) => (this.drawCrosses(), changed(isEdit));
    this.plans = [];
    this.plan = null;
    this.marks = new Map();
    /** The name of the chosen plan's point that the next click places. */
    this.wanted = null;
    /** The name of the one that the keys move. */
    this.active = null;
    this.figure = new Figure("photo", say("photo"), Infinity);
    this.loupe = el("canvas.loupe", { width: LOUPE_PX, height: LOUPE_PX, hidden: true });
    this.overlay = svg("g.overlay");
    this.crosses = svg("g");
    this.node = this.figure.node;
    this.node.append(this.loupe);
    fill(this.figure.over, this.overlay, this.crosses);
    const { canvas } = this.figure;
    this.figure.onpick = (place) => this.wanted && this.put(this.wanted, place);
    this.figure.onview = () => this.drawCrosses();
    canvas.addEventListener("pointerdown", (event) => this.grab(event), { capture: true });
    canvas.addEventListener("pointermove", (event) => this.wanted && this.magnify(this.figure.place(event)));
    canvas.addEventListener("keydown", (event) => this.key(event));
    for (const type of ["pointerleave", "pointerup", "blur"])
      canvas.addEventListener(type, () => (this.loupe.hidden = true));
  }

  /** `picture` is `{ bitmap, href, mm }`, with its pixels in a millimetre. The plans are changed in place. */
  show(picture, plans) {
    [this.plans, this.plan, this.wanted, this.active] = [plans, plans[0], null, null];
    if (picture === this.picture) return;
    const { width, height } = picture.bitmap;
    this.picture = picture;
    this.figure.show({ svg: "", view: [0, 0, width, height] });
    fill(this.figure.drawing, svg("image", { href: picture.href, width, height }));
  }

  /** Shows the checker's marks, which are kept by plan; with `withLines`, the right plans too. */
  lay(marks, withLines) {
    this.marks = marks;
    const lines = this.plans.flatMap((plan) => (withLines && marks.get(plan)?.lines) || []);
    fill(this.overlay, lines.map(([x1, y1, x2, y2]) => svg("line", { x1, y1, x2, y2 })));
    this.drawCrosses();
  }

  closeIn(plans) {
    const places = plans.flatMap((plan) => Object.values(plan.points));
    if (!places.length) return;
    const margin = MARGIN_MM * this.picture.mm;
    const [xs, ys] = [0, 1].map((axis) => places.map((place) => place[axis]));
    const [left, top] = [Math.min(...xs) - margin, Math.min(...ys) - margin];
    this.figure.frame([left, top, Math.max(...xs) + margin - left, Math.max(...ys) + margin - top]);
  }

  /** Chooses a plan, and the point of it that the next click places, if any. */
  want(plan, name) {
    [this.plan, this.wanted, this.active] = [plan, name, plan.points[name] ? name : null];
    if (name) this.figure.canvas.focus();
    this.changed(false);
  }

  /** After an unread point, the next unread one is wanted. */
  put(name, place) {
    const { points, unread } = this.plan;
    const index = unread.indexOf(name);
    points[name] = place;
    if (index >= 0) unread.splice(index, 1);
    [this.active, this.wanted] = [name, unread[index] ?? null];
    this.changed(true);
  }

  /** Starts dragging the nearest point, unless the click must place one: points of a plan may coincide. */
  grab(event) {
    if (this.wanted || !this.picture || event.button) return;
    const [x, y] = this.figure.place(event);
    const [nearest] = this.plans
      .flatMap((plan) => Object.entries(plan.points).map(([name, at]) => ({ plan, name, at })))
      .map((point) => ({ ...point, distance: Math.hypot(point.at[0] - x, point.at[1] - y) }))
      .sort((one, other) => one.distance - other.distance);
    if (!nearest || nearest.distance > GRAB_PX * this.figure.pixel) return;
    const { plan, name, at } = nearest;
    event.preventDefault();
    this.figure.canvas.focus();
    this.want(plan, null);
    this.active = name;
    this.drawCrosses();
    const move = (moved) => {
      const [toX, toY] = this.figure.place(moved);
      plan.points[name] = [at[0] + toX - x, at[1] + toY - y];
      this.magnify(plan.points[name]);
      this.drawCrosses();
    };
    this.figure.drag(event, move, () => plan.points[name] !== at && this.changed(true));
  }

  key(event) {
    if (!this.plan) return;
    const place = this.plan.points[this.active];
    const [left, top, width, height] = this.figure.box ?? [];
    if (event.key === "Escape") this.want(this.plan, null);
    else if (event.key === "Enter" && this.wanted)
      this.put(this.wanted, place ?? [left + width / 2, top + height / 2]);
    else if (!place) return;
    else if (ARROWS[event.key]) {
      const step = this.picture.mm * (event.shiftKey ? 10 : event.ctrlKey ? 1 : 0.1);
      const moved = place.map((part, axis) => part + step * ARROWS[event.key][axis]);
      this.plan.points[this.active] = moved;
      if (this.wanted === this.active) this.wanted = null;
      this.magnify(moved);
      this.changed(true);
    } else if (event.key === "Delete" || event.key === "Backspace") {
      delete this.plan.points[this.active];
      this.plan.unread.push(this.active);
      [this.wanted, this.active] = [null, null];
      this.changed(true);
    } else return;
    event.preventDefault();
  }

  drawCrosses() {
    if (!this.figure.box) return;
    fill(this.crosses, this.plans.map((plan) => this.marksOf(plan)));
    const prompt = this.wanted && [say("click_point"), " ", phrase(this.labelOf(this.plan, this.wanted))];
    fill(this.figure.title, prompt || say(this.plan ? "drag_points" : "photo"));
    this.node.classList.toggle("placing", Boolean(this.wanted));
  }

  /** A plan's numbered rings and its points. They keep their size on the screen at any zoom. */
  marksOf(plan) {
    const { rings = [], verdicts = {} } = this.marks.get(plan) ?? {};
    const isLettered = plan === this.plan || this.plans.length <= MOST_LETTERED;
    const circled = (kind, [x, y], r, attributes, text) => {
      const transform = `translate(${x} ${y}) scale(${this.figure.pixel})`;
      return svg(`g.${kind}`, { transform, ...attributes }, svg("circle", { r }), text);
    };
    const ring = ({ number, at }) =>
      circled("ring", at, RING_PX, {}, svg("text", { x: RING_PX, y: RING_PX + 8 }, String(number)));
    const cross = ([name, at]) => {
      const look = plan === this.plan && name === this.active ? "active" : verdicts[name];
      const label = isLettered && svg("text", { x: 7, y: -7 }, svgPhrase(this.labelOf(plan, name)));
      return circled("cross", at, 4.5, { class: look, "data-point": `${plan.kind}.${name}` }, label);
    };
    return [rings.map(ring), Object.entries(plan.points).map(cross)];
  }

  /** Shows a place in the magnifier, which keeps to the other side of the pane. */
  magnify(place) {
    const { bitmap, mm } = this.picture;
    const [side, middle] = [LOUPE_MM * mm, LOUPE_PX / 2];
    const [x, y] = place.map((part) => part - side / 2);
    const pen = this.loupe.getContext("2d");
    pen.clearRect(0, 0, LOUPE_PX, LOUPE_PX);
    pen.drawImage(bitmap, x, y, side, side, 0, 0, LOUPE_PX, LOUPE_PX);
    pen.strokeStyle = "#d9570a";
    pen.stroke(
      new Path2D(`M0 ${middle}H${middle - 5}m10 0H${LOUPE_PX}M${middle} 0V${middle - 5}m0 10V${LOUPE_PX}`),
    );
    this.loupe.classList.toggle("left", place[0] > this.figure.box[0] + this.figure.box[2] / 2);
    this.loupe.hidden = false;
  }
}

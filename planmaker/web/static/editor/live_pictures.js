// The live pictures: the mechanism and its two plans. The last good ones stay up while the text is at fault.

import { ask, faultsOf, oneAtATime } from "../common/api.js";
import { el, fill, iconButton } from "../common/dom.js";
import { isEditing, remember, state } from "../common/store.js";
import { decimal, say } from "../common/words.js";
import { Figure } from "../drawings/figure.js";
import { Pointing } from "../drawings/pointing.js";
import { DriveControl } from "./drive_control.js";
import { grip, loadMark, stopMarks, strokeMark, targets } from "./overlays.js";

const KINDS = ["mechanism", "velocity", "acceleration"];
// Ratios of the mechanism's height to its width. A TALL one stands beside its plans, a WIDE one above them.
const TALL = 0.72;
const WIDE = 0.6;
const OVERLAYS = ["loads", "stroke", "stops", "grips"];
const PAUSE_MS = 450;

export class LivePictures {
  /** `report(faults, notices)` is called after each redraw. */
  constructor(report) {
    this.report = report;
    this.figures = Object.fromEntries(KINDS.map((kind) => [kind, new Figure(kind, say(`plan_${kind}`))]));
    this.panes = Object.values(this.figures);
    this.pointing = new Pointing(this.panes);
    this.redraw = oneAtATime(() => this.draw());
    this.driveControl = new DriveControl(this.redraw);
    this.node = el("div.stage", this.panes.map(({ node }) => node), this.pointing.tip);
    this.shown = null;
    this.picking = null;
    /** The mechanism's scale while a pivot or a guide is dragged. */
    this.held = null;
    const resized = new ResizeObserver(() => this.shown && this.sizes !== this.shown.sizes && this.redraw());
    for (const figure of this.panes) {
      figure.node.append(iconButton("enlarge", say("enlarge"), () => this.enlarge(figure)));
      resized.observe(figure.canvas);
    }
  }

  /** Toggles a picture between the whole area and its usual place; with null, all three are shown. */
  enlarge(figure) {
    for (const { node } of this.panes)
      node.classList.toggle("enlarged", node === figure?.node && !node.classList.contains("enlarged"));
  }

  /** The panes' sizes as one text, for comparing. */
  get sizes() {
    return String(this.panes.map(({ room }) => room));
  }

  clear() {
    this.driveControl.stop();
    this.driveControl.at = this.shown = null;
    this.driveControl.node.hidden = true;
    this.enlarge(null);
    for (const figure of this.panes) figure.show(null);
    this.decorate();
  }

  /** Redraws the pictures. During typing a quick draft is drawn, and the full picture follows at the first pause. */
  follow(typing) {
    clearTimeout(this.timer);
    this.typing = typing;
    if (typing) this.timer = setTimeout(() => this.follow(false), PAUSE_MS);
    this.redraw();
  }

  async draw() {
    const { at, moving } = this.driveControl;
    const { text, id } = state.doc;
    const { held, sizes } = this;
    const rooms = Object.fromEntries(KINDS.map((kind) => [kind, this.figures[kind].room]));
    if (!rooms.mechanism[0] || (isEditing() && !held)) return;
    try {
      const reply = await ask("redraw", { text, at, moving, rooms, typing: this.typing, held });
      if (id !== state.doc.id) return;
      this.show({ ...reply, text, moving, held, sizes });
      if (state.drawn?.text !== text || state.drawn.id !== id) remember({ drawn: { id, text } });
      if (text === state.doc.text) this.report([], reply.notices);
    } catch (error) {
      const faults = faultsOf(error);
      if (text !== state.doc.text || (moving && text === this.shown?.text && faults[0].place)) return;
      this.driveControl.stop();
      if (at !== null && text !== this.shown?.text) return void this.driveControl.rest(null);
      this.report(faults, []);
      if (!this.shown && state.drawn?.id === id) await this.recall(state.drawn, rooms, sizes);
      this.node.classList.add("stale");
    }
  }

  /** Shows the last valid picture again after a reload. */
  async recall({ id, text }, rooms, sizes) {
    const reply = await ask("redraw", { text, rooms }).catch((error) => void faultsOf(error));
    if (reply && id === state.doc.id) this.show({ ...reply, text, sizes });
  }

  show(frame) {
    const before = this.shown;
    const same = before?.text === frame.text && before.sizes === frame.sizes && !before.mechanism.draft;
    const { mechanism } = this.figures;
    // A draft has no overlays. The last ones, and the view that holds them, stay while the scale does.
    const keepsOverlays = frame.mechanism.draft && before?.mechanism.factor === frame.mechanism.factor;
    for (const key of keepsOverlays ? OVERLAYS : []) frame.mechanism[key] = before.mechanism[key];
    this.shown = frame;
    const staysInView = frame.moving || mechanism.zoomed || mechanism.holds(frame.mechanism.view);
    mechanism.show(frame.mechanism, frame.held || ((same || keepsOverlays) && !before.held && staysInView));
    for (const kind of KINDS.slice(1))
      this.figures[kind].show(frame[kind], same && frame.moving && before.moving);
    const { full, slides, low, high } = frame.drive;
    const limit = !full && !slides && say("no_full_turn", { low: decimal(low, 0), high: decimal(high, 0) });
    fill(mechanism.title, limit ? el("span.limited", limit) : say("plan_mechanism"));
    this.pointing.readings = frame.readings;
    this.pointing.relight();
    this.driveControl.show(frame.drive);
    this.node.classList.remove("stale");
    this.decorate();
    const [, , width, height] = frame.mechanism.view;
    const isReshaped =
      !frame.held && !frame.mechanism.draft && (before?.text !== frame.text || before.mechanism.draft);
    if (isReshaped && (!before || height > TALL * width || height < WIDE * width))
      this.node.classList.toggle("tall", height > TALL * width);
  }

  /** Offers points to be clicked: `{ fits(point), picked(name) }`; or with null, stops that. */
  pick(picking) {
    this.picking = picking;
    if (picking) this.enlarge(null);
    if (picking && this.driveControl.playing) this.driveControl.rest();
    this.decorate();
  }

  /** Draws over the mechanism the points that can be picked, or else its loads, positions and grips. */
  decorate() {
    const drawn = this.shown?.mechanism;
    const marks = drawn && (this.picking ? targets(drawn.points, this.picking) : this.overlays(drawn));
    fill(this.figures.mechanism.over, marks);
  }

  overlays(drawn) {
    const { mechanism } = this.figures;
    const hold = (on) => {
      if (on) this.driveControl.stop();
      this.held = on ? drawn.factor : null;
      if (!on) this.follow(false);
    };
    return [
      drawn.loads.map(loadMark),
      drawn.stroke && strokeMark(drawn.stroke),
      stopMarks(drawn.stops, (name) => this.driveControl.goTo(name)),
      drawn.grips.map((each) => grip(mechanism, each, hold)),
      drawn.handle && this.driveControl.handle(mechanism, drawn.handle),
    ];
  }
}

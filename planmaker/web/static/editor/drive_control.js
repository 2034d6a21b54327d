// Moves the first drive: by the slider, by a typed value, by dragging its link, or by playing.
// The position shown is a preview: it is written into the file only when the user asks.

import { el, fill, icon, patch, phrase, pressable } from "../common/dom.js";
import { tryEdit } from "../common/notify.js";
import { decimal, say, typedNumber } from "../common/words.js";

const TURN_MS = 6000;
const SETTLE_MS = 700;

export class DriveControl {
  /** `redraw` resolves when the picture for `at` and `moving` is up. */
  constructor(redraw) {
    this.redraw = redraw;
    this.at = null;
    this.moving = false;
    /** @type {symbol | false} A token of the running animation, which stops once the token is replaced. */
    this.playing = false;
    this.drive = null;
    this.button = el("button.primary.square", { onclick: () => (this.playing ? this.rest() : this.play()) });
    this.slider = el("input", { type: "range", "aria-label": say("position_of_drive") });
    this.slider.oninput = () => this.nudge(this.after(Number(this.slider.value)));
    this.slider.onpointerdown = () => (this.held = true);
    this.slider.onpointerup = () => ((this.held = false), this.rest());
    this.typed = el("input", { inputmode: "decimal", "aria-label": say("position_of_drive") });
    this.typed.oninput = () => {
      const [angle, { extreme, sense }] = [typedNumber(this.typed.value), this.drive];
      if (Math.abs(angle) < 1e6) this.rest(extreme === null ? angle : extreme + sense * angle);
    };
    this.symbol = el("span");
    this.unit = el("span");
    this.choices = el(
      "span.buttons",
      el("button", { onclick: () => this.adopt(), title: say("adopt_note") }, say("adopt")),
      el("button.quiet", { onclick: () => this.rest(null), title: say("as_stated_note") }, say("as_stated")),
    );
    const value = el("span.value", this.symbol, this.typed, this.unit);
    this.stops = el("div.stops");
    const track = el("div.track", this.slider, this.stops);
    this.node = el("div.transport", { hidden: true }, this.button, track, value, this.choices);
    this.showButton();
  }

  showButton() {
    fill(this.button, icon(this.playing ? "pause" : "play"));
    this.button.title = this.button.ariaLabel = say(this.playing ? "pause" : "play");
  }

  show(drive) {
    this.drive = drive;
    const { low, high, full } = drive;
    const at = full ? this.within(drive.at) : drive.at;
    this.places = Math.max(0, 3 - Math.floor(Math.log10(high - low || 1)));
    const step = 10 ** (1 - this.places);
    Object.assign(this.slider, { min: 0, max: Math.floor((high - low) / step + 1e-6) * step, step });
    const way = drive.sense * (drive.at - drive.start);
    const turned = full ? this.within(way + step / 100) - step / 100 : way;
    if (!this.moving || !this.slider.matches(":focus") || this.playing) this.slider.value = turned;
    this.showStops(turned, step / 10);
    this.showValue(at, step / 100);
    this.choices.classList.toggle("unseen", this.at === null || this.playing);
    this.node.hidden = false;
  }

  /** The position as the assignment counts it; and, if that is from an extreme, as the sheets do. */
  showValue(at, slack) {
    const { extreme, sense, stops, symbol, unit } = this.drive;
    const places = this.places + (this.at === null && !stops.length ? 2 : 0);
    const value = extreme === null ? at : this.within(sense * (at - extreme) + slack) - slack;
    if (!this.typed.matches(":focus")) this.typed.value = decimal(value, places);
    const fromX = [phrase(symbol), ` = ${decimal(at, places)}° ${say("from_x_axis")}`];
    fill(this.symbol, extreme === null ? phrase(symbol) : "φ", " =");
    fill(this.unit, phrase(unit), extreme !== null && [` ${say("from_extreme")}`, el("small", fromX)]);
  }

  /** The numbered positions under the slider, which runs in the order of time from the first of them. */
  showStops(turned, near) {
    const { stops, low, high } = this.drive;
    const button = ({ name, analysed, turned: own }) => {
      const kinds = [analysed && "analysed", name.includes("′") && "extra"];
      const title = say(analysed ? "analysed_position" : "numbered_position", { name });
      const attributes = { "data-key": name, class: kinds, "aria-pressed": Math.abs(own - turned) < near };
      return el("button", { ...attributes, title, onclick: () => this.goTo(name) }, name);
    };
    patch(this.stops, stops.map(button));
    for (const [index, stop] of stops.entries())
      this.stops.children[index].style.left = `${(100 * stop.turned) / (high - low)}%`;
  }

  /** The drive's position when it has moved so far from the beginning of its cycle. */
  after(turned) {
    return this.drive.start + this.drive.sense * turned;
  }

  goTo(name) {
    this.rest(this.within(this.after(this.drive.stops.find((stop) => stop.name === name).turned)));
  }

  within(at) {
    const { low, high, full } = this.drive;
    return full ? ((at % high) + high) % high : Math.max(low, Math.min(high, at));
  }

  move(at) {
    clearTimeout(this.timer);
    Object.assign(this, { at: Number(this.within(at).toFixed(this.places)), moving: true });
    return this.redraw();
  }

  nudge(at) {
    this.stop();
    this.move(at);
    if (!this.held) this.timer = setTimeout(() => this.rest(), SETTLE_MS);
  }

  stop() {
    clearTimeout(this.timer);
    this.playing = this.moving = false;
    this.showButton();
  }

  rest(at = this.at) {
    this.stop();
    this.at = at;
    return this.redraw();
  }

  /** Animates the drive: a crank turns in its own direction, and any other drive goes to and fro. */
  async play() {
    const turn = (this.playing = Symbol());
    this.showButton();
    let { at, sense } = this.drive;
    let then = performance.now();
    while (this.playing === turn) {
      const { low, high, full } = this.drive;
      const now = performance.now();
      at += (sense * (high - low) * Math.min(now - then, 200) * (full ? 1 : 2)) / TURN_MS;
      then = now;
      if (!full && (at <= low || at >= high)) [at, sense] = [this.within(at), at <= low ? 1 : -1];
      await Promise.all([this.move(at), new Promise(requestAnimationFrame)]);
    }
  }

  adopt() {
    tryEdit("position", { at: this.at });
    this.at = null;
  }

  /** The ring on the driven link by which it is dragged. */
  handle(figure, { at: [cx, cy], centre, step }) {
    const along = ([x, y]) =>
      centre
        ? (Math.atan2(centre[1] - y, x - centre[0]) * 180) / Math.PI
        : (x * step[0] + y * step[1]) / (step[0] ** 2 + step[1] ** 2);
    const grab = (event) => {
      this.stop();
      let [at, last] = [this.drive.at, along(figure.place(event))];
      const follow = (moved) => {
        const now = along(figure.place(moved));
        at += centre ? ((now - last + 540) % 360) - 180 : now - last;
        last = now;
        this.move(at);
      };
      figure.drag(event, follow, () => this.rest());
    };
    return pressable("circle.handle", { cx, cy, r: 3.6 }, say("drag_me"), grab);
  }
}

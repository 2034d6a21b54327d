// Checking a photo. The server straightens it and finds the plans' points; here they are shown and corrected.
// The corrections belong to one reading: another file, mechanism, position or format is read afresh.

import { ask, packed } from "../common/api.js";
import { choices, el, phrase, select, stepButton, textBox, tick } from "../common/dom.js";
import { unpacked } from "../common/files.js";
import { state } from "../common/store.js";
import { say } from "../common/words.js";
import { sheetButtons } from "../drawings/figure.js";
import { PointMarker } from "./point_marker.js";

const POLE = "p";
const ADD = { velocity: "add_velocity", acceleration: "add_acceleration" };
const KINDS = Object.keys(ADD);

/** A page's picture, turned clockwise by so many quarters, as a PointMarker shows it. */
async function pictureOf({ jpeg, pixelsPerMm }, quarters) {
  let blob = unpacked(jpeg, "image/jpeg");
  if (quarters) {
    const upright = await createImageBitmap(blob);
    const { width, height } = upright;
    const canvas = quarters % 2 ? new OffscreenCanvas(height, width) : new OffscreenCanvas(width, height);
    const pen = canvas.getContext("2d");
    pen.translate(canvas.width / 2, canvas.height / 2);
    pen.rotate((quarters * Math.PI) / 2);
    pen.drawImage(upright, -width / 2, -height / 2);
    blob = await canvas.convertToBlob({ type: "image/jpeg", quality: 0.9 });
    ({ data: jpeg } = await packed(new File([blob], "turned.jpg")));
  }
  return { jpeg, bitmap: await createImageBitmap(blob), href: URL.createObjectURL(blob), mm: pixelsPerMm };
}

export function photoDesk(host) {
  const marker = new PointMarker(labelOf, changed);
  /** For each page `{ quarters, plans }`; a plan is `{ kind, position, points, unread }`. */
  const pages = () => host.kept.corrections.pages;
  const placed = (plans) => plans.filter((plan) => plan.points[POLE] && Object.keys(plan.points).length > 1);
  let [reading, pictures, page, marks] = [null, [], 0, new Map()];

  async function read(file) {
    const { kept, position } = host;
    const asked = { text: state.doc.text, position, paper: kept.paper || null };
    const key = JSON.stringify([kept.file, asked]);
    if (reading?.key !== key)
      reading = { key, ...(await ask("photo", { ...asked, file: await packed(file) })) };
    if (kept.corrections?.key !== key) {
      const found = reading.pages.map(({ plans }) => ({ quarters: 0, plans: structuredClone(plans) }));
      kept.corrections = { key, pages: found };
    }
    for (const old of pictures) URL.revokeObjectURL(old.href);
    pictures = await Promise.all(reading.pages.map((each, at) => pictureOf(each, pages()[at].quarters)));
    marks = new Map();
    const first = pages().findIndex(({ plans }) => plans.length);
    showPage(Math.max(0, first));
    marker.closeIn(pages()[page].plans);
  }

  function showPage(index) {
    page = index;
    marker.show(pictures[page], pages()[page].plans);
    marker.lay(marks, !host.kept.unlaid);
    host.draw();
  }

  function labelOf(plan, name) {
    const known = host.blanks.points[plan.kind].find((point) => point.name === name);
    const [, letter, index] = name.match(/^(\D*)(.*)$/);
    return known?.label ?? [[letter, index]];
  }

  /** `isEdit` is false if only another point or plan was chosen. */
  function changed(isEdit) {
    if (isEdit) return (host.changed(), host.run());
    if (marks.has(marker.plan)) host.showPart(marks.get(marker.plan).part);
    host.draw();
  }

  function addPlan(kind) {
    const unread = host.blanks.points[kind].map(({ name }) => name);
    const plan = { kind, position: "", points: {}, unread };
    pages()[page].plans.push(plan);
    marker.figure.frame(null);
    marker.want(plan, POLE);
  }

  function removePlan() {
    const { plans } = pages()[page];
    plans.splice(plans.indexOf(marker.plan), 1);
    showPage(page);
    changed(true);
  }

  async function turn() {
    const own = pages()[page];
    const { href, bitmap } = pictures[page];
    own.quarters = (own.quarters + 1) % 4;
    for (const { points } of own.plans)
      for (const [name, [x, y]] of Object.entries(points)) points[name] = [bitmap.height - y, x];
    pictures[page] = await pictureOf(reading.pages[page], own.quarters);
    URL.revokeObjectURL(href);
    marks = new Map();
    showPage(page);
    changed(true);
  }

  function planControls() {
    const { plan } = marker;
    const { plans } = pages()[page];
    const title = ({ kind, position }) =>
      position ? say("plan_in", { plan: say(`part_${kind}`), position }) : say(`part_${kind}`);
    const options = plans.map((each, index) => ({ value: String(index), label: title(each) }));
    const choose = (index) => (marker.want(plans[index], null), marker.closeIn([plans[index]]));
    const chip = (name) => {
      const look = plan.points[name] ? (marks.get(plan)?.verdicts[name] ?? "done") : "unread";
      const attributes = { "data-key": name, class: look, onclick: () => marker.want(plan, name) };
      return stepButton(name === marker.wanted, attributes, phrase(labelOf(plan, name)));
    };
    const order = host.blanks.points[plan.kind].map(({ name }) => name);
    const own = [...Object.keys(plan.points), ...plan.unread];
    const names = new Set([...order.filter((name) => own.includes(name)), ...own]);
    return [
      select(say("found_plan"), options, String(plans.indexOf(plan)), choose, "plan"),
      el("div.chips", [...names].map(chip)),
      el("p.note", say(plan.unread.length ? "unread_note" : "points_note")),
    ];
  }

  function factor(kind) {
    const { key, symbol, unit } = host.blanks.lines.find((line) => line.key === `scales.${kind}`);
    const onchange = ({ target }) => ((host.kept.factors[key] = target.value), changed(true));
    const input = textBox({ name: key, value: host.kept.factors[key] ?? "", onchange });
    return el("label.field.over3", { "data-key": key }, el("span", phrase(symbol), ", ", unit), input);
  }

  /** A format is asked for only where the picture itself does not show its size, as printed squares do. */
  function factorControls() {
    const { kept } = host;
    const options = choices(["", ...Object.keys(host.blanks.papers)], (format) => format || say("other_paper"));
    const choose = (value) => ((kept.paper = value), host.changed(), host.show());
    const list = select(say("paper"), options, kept.paper, choose, "paper");
    return [
      el("h3", say("factors_title")),
      el("div.fields", KINDS.map(factor)),
      (kept.paper || !reading.pages[page].isMeasured) && el("div.tools", { "data-key": "paper" }, list),
    ];
  }

  function side() {
    const { plans } = pages()[page];
    const action = (key, onclick) => el("button.quiet.small", { "data-key": key, onclick }, say(key));
    const lacks = (kind) => host.blanks.positions.length > 0 || plans.every((plan) => plan.kind !== kind);
    const lay = (on) => ((host.kept.unlaid = !on), marker.lay(marks, on));
    return [
      pictures.length > 1 && el("div", { "data-key": "pages" }, sheetButtons(pictures, page, showPage)),
      marker.plan ? planControls() : el("p.note", say("by_hand_note")),
      el(
        "div.actions",
        { "data-key": "actions" },
        KINDS.filter(lacks).map((kind) => action(ADD[kind], () => addPlan(kind))),
        marker.plan && action("remove_plan", removePlan),
        action("turn_photo", turn),
      ),
      factorControls(),
      tick(say("lay_over"), !host.kept.unlaid, lay),
    ];
  }

  return {
    node: marker.node,
    read,
    side,
    body(name, withPictures) {
      const sent = reading.pages.map(({ pixelsPerMm, isMeasured }, at) => ({
        pixelsPerMm,
        isMeasured,
        width: pictures[at].bitmap.width,
        height: pictures[at].bitmap.height,
        jpeg: withPictures ? pictures[at].jpeg : null,
        plans: placed(pages()[at].plans),
      }));
      return { photo: { name, pages: sent, notices: reading.notices }, typed: host.kept.factors };
    },
    marked(reply) {
      marks = new Map(reply?.marks.map((mark) => [placed(pages()[mark.page].plans)[mark.plan], mark]));
      marker.lay(marks, !host.kept.unlaid);
    },
    /** A first verdict only chooses the plan, and does not disturb one that is being placed. */
    turnTo(part, closeIn) {
      const own = [...marks].filter(([, mark]) => mark.part === part);
      if (!own.length || (!closeIn && (marker.wanted || marker.active))) return;
      const [plan, mark] = own.find(([, each]) => each.rings.length) ?? own[0];
      showPage(mark.page);
      marker.want(plan, null);
      if (closeIn) marker.closeIn(own.filter(([, other]) => other.page === mark.page).map(([each]) => each));
    },
  };
}

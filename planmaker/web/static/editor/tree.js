// The structure as a tree: the frame, each group with its links' forms, and then the rest of the task.

import { el, icon, iconButton, patch } from "../common/dom.js";
import { complain, tryEdit } from "../common/notify.js";
import { lastField, remember, state } from "../common/store.js";
import { say } from "../common/words.js";
import { fieldNamed, placed, section } from "./fields.js";

const sectionsOf = (outline) => (outline ? [...outline.bodies, ...outline.task] : []);
const fieldsOf = (outline) => sectionsOf(outline).flatMap(({ rows }) => rows.flatMap(({ fields }) => fields));
const has = (parts, wanted) => parts.some(({ key }) => key === wanted);

export class Tree {
  /** The `chooser` adds a group; `pointing` marks a link on the pictures. */
  constructor(chooser, pointing) {
    this.add = () => chooser.open().catch(complain);
    this.pointing = pointing;
    this.outline = null;
    this.structure = null;
    this.faults = [];
    this.node = el("aside.tree", { "aria-label": say("structure") });
    /** Newer forms, which wait because they lack the field that is being typed into. */
    this.postponed = null;
    this.node.addEventListener("focusout", () =>
      setTimeout(() => this.postponed && this.show(...this.postponed)),
    );
  }

  /** Draws the forms. If the text has no valid structure, they are grouped by the last valid one. */
  show(outline, cause) {
    const typedInto =
      cause === "edit" && this.node.querySelector("input:not([type]):focus")?.getAttribute("name");
    const lost = typedInto && typedInto === lastField() && !has(fieldsOf(outline), typedInto);
    this.postponed = lost ? [outline, cause] : null;
    if (lost) return;
    const before = this.outline;
    this.structure = outline.structure ?? (cause === "open" || outline.blank ? null : this.structure);
    this.outline = outline;
    if (cause === "edit" && before) this.drawAdditions(before);
    else this.draw(cause === "history" || cause === "open");
  }

  /** Draws the forms after an edit: new links are opened, and a new length or given name gets the caret. */
  drawAdditions(before) {
    const { bodies } = this.outline;
    const links = bodies.map(({ key }) => key).filter((key) => key !== "frame" && !has(before.bodies, key));
    // If the new group added a fixed pivot, open the frame's form too, for the pivot's coordinates.
    const frame = bodies[0]?.rows.length > before.bodies[0]?.rows.length ? ["frame"] : [];
    if (links.length) remember({ open: [...frame, ...links] });
    this.draw();
    const old = fieldsOf(before);
    const fresh = fieldsOf(this.outline).filter(({ key, kind }) => kind === "number" && !has(old, key));
    const wanted = links.length ? [/^link\.\d+\.[A-Z]\w+$/, /^link/] : [/^given\./];
    const [field] = wanted.flatMap((pattern) => fresh.filter(({ key }) => pattern.test(key)));
    const input = field && fieldNamed(this.node, field.key);
    input?.focus();
    input?.select();
  }

  clear() {
    this.outline = this.structure = this.postponed = null;
    patch(this.node, []);
  }

  showFaults(faults) {
    if (!faults.length && !this.faults.length) return;
    this.faults = faults;
    this.draw();
  }

  /** Opens the form that a fault is about, if there is one. */
  reveal(fault) {
    const [{ key, section }] = placed([fault], sectionsOf(this.outline));
    if (!section) return;
    remember({ open: [...state.open, section] });
    this.draw();
    const heading = this.node.querySelector(`[data-key="${CSS.escape(section)}"] .heading`);
    (fieldNamed(this.node, key) ?? heading).focus();
  }

  /** The name of the form that a fault is about. */
  titleFor(fault) {
    const sections = sectionsOf(this.outline);
    const [{ section }] = placed([fault], sections);
    return sections.find(({ key }) => key === section)?.title;
  }

  toggle(key) {
    const { open } = state;
    remember({ open: open.includes(key) ? open.filter((each) => each !== key) : [...open, key] });
    this.draw();
    this.node.querySelector(`.section[data-key="${key}"]`).scrollIntoView({ block: "nearest" });
  }

  draw(overwrite = false) {
    if (!this.outline) return;
    const { bodies, task, title, blank } = this.outline;
    const faults = placed(this.faults, sectionsOf(this.outline));
    const form = (each) =>
      section(each, state.open.includes(each.key), faults, {
        onclick: () => this.toggle(each.key),
        onpointerenter: () => this.pointing.light(each.key.split(".")[1]),
        onpointerleave: () => this.pointing.light(),
      });
    const { structure } = this;
    const groups = structure?.groups ?? [];
    const holds = (group, { key }) => group.links.some((link) => key === `link.${link}`);
    const loose = bodies.filter((body) => !groups.some((group) => holds(group, body)));
    const branch = (group) => {
      const forms = bodies.filter((body) => holds(group, body)).map(form);
      return forms.length > 0 && el("div.group", { "data-key": group.name }, groupHeading(group), forms);
    };
    const about = structure && [el("p.formula", structure.formula), el("p.note", structure.summary)];
    const children = [
      el("header", el("h2", title || say("untitled")), about),
      loose.filter(({ key }) => key === "frame").map(form),
      groups.map(branch),
      loose.filter(({ key }) => key !== "frame").map(form),
      !blank && el("button.add", { onclick: this.add }, icon("plus"), say("add_group")),
      task.map(form),
    ];
    const focused = this.node.contains(document.activeElement) && document.activeElement;
    const around = focused && focused.closest(".section")?.querySelector(".heading");
    const top = focused && focused.matches("input, select") && focused.getBoundingClientRect().top;
    patch(this.node, children, overwrite);
    // Rows that come or go above the focused field must not move it.
    if (top && focused.isConnected) this.node.scrollTop += focused.getBoundingClientRect().top - top;
    // If the focused button was removed, focus a neighbour, so that Tab does not start from the top again.
    if (focused && !focused.isConnected)
      (around?.isConnected ? around : this.node.querySelector(".add"))?.focus();
  }
}

function groupHeading({ name, kind, links, flips, last }) {
  const flip = () => tryEdit("flip", { link: links[0] });
  return el(
    "header",
    el("strong", name),
    el("span", kind),
    flips && el("button.quiet.small", { onclick: flip, title: say("flip_note") }, icon("flip"), say("flip")),
    last && iconButton("bin", say("remove_group"), () => tryEdit("remove", { links })),
  );
}

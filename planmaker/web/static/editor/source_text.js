// The file's text beside the forms, with line numbers. Lines at fault, or just changed by a form, are marked.

import { el, iconButton, patch } from "../common/dom.js";
import { remember, state, typeText } from "../common/store.js";
import { say } from "../common/words.js";

export class Source {
  constructor() {
    this.area = el("textarea", { spellcheck: "false", "aria-label": say("source") });
    this.area.oninput = () => typeText(this.area.value);
    this.area.onscroll = () => (this.lines.scrollTop = this.area.scrollTop);
    this.lines = el("div.lines", { "aria-hidden": true });
    this.heading = el("header");
    this.node = el("aside.source", this.heading, el("div.paper", this.lines, this.area));
    this.faulty = this.changed = [];
    this.fold(state.sourceOpen);
  }

  fold(shown) {
    remember({ sourceOpen: shown });
    this.node.classList.toggle("folded", !shown);
    const label = say(shown ? "hide_source" : "show_source");
    patch(this.heading, [
      el("strong", say("source")),
      iconButton(shown ? "back" : "code", label, () => this.fold(!shown)),
    ]);
  }

  show(cause) {
    const { area } = this;
    const before = new Set(area.value.split("\n"));
    const { text } = state.doc;
    const lines = text.split("\n");
    const marks = cause === "edit" || cause === "history";
    this.changed = marks ? lines.flatMap((line, index) => (before.has(line) ? [] : [index + 1])) : [];
    if (area.value !== text) {
      const { scrollTop, selectionStart } = area;
      area.value = text;
      area.setSelectionRange(selectionStart, selectionStart);
      area.scrollTop = cause === "open" ? 0 : scrollTop;
    }
    this.number();
    if (this.changed.length) this.scrollTo(this.changed[0]);
  }

  showFaults(faults) {
    this.faulty = faults.map((fault) => fault.line);
    this.number();
  }

  /** Puts an invisible copy of each line behind the text area. It wraps alike, and holds the number and colour. */
  number() {
    const mark = (line) => (this.faulty.includes(line) ? "faulty" : this.changed.includes(line) && "changed");
    const copy = (words, index) => el("div", { class: mark(index + 1) }, words);
    patch(this.lines, this.area.value.split("\n").map(copy));
    this.lines.scrollTop = this.area.scrollTop;
  }

  scrollTo(line) {
    const top = this.lines.children[line - 1]?.offsetTop ?? 0;
    const { scrollTop, clientHeight } = this.area;
    if (top < scrollTop || top > scrollTop + clientHeight - 60) this.area.scrollTop = top - clientHeight / 2;
  }

  select(line) {
    const lines = this.area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    this.fold(true);
    this.area.focus();
    this.area.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
    this.scrollTo(line);
  }
}

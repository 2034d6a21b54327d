// Checking by typed values: the main results first, and on request every length and quantity.
// Each position has its own answers, and a field that holds one is never hidden.

import { el, patch, phrase, textBox } from "../common/dom.js";
import { say } from "../common/words.js";

const SECTIONS = ["scales", "velocity", "acceleration", "values"];

export function byTyping(host) {
  const desk = el("div.blanks");
  let verdicts = {};
  let faults = [];
  /** The keys of the further fields that were filled when the form was last folded or shown. */
  let unfolded = [];
  const typed = () => (host.kept.typed[host.blanks.position] ??= {});

  function field({ key, section, name, symbol, unit }) {
    const oninput = ({ target }) => {
      typed()[key] = target.value;
      delete verdicts[key];
      host.changed();
      draw();
    };
    const onkeydown = (event) => void (event.key === "Enter" && host.run());
    const invalid = faults.some(({ place }) => place === key);
    const segment = name.split(/(\d+)/).map((part, index) => (index % 2 ? el("sub", part) : part));
    const caption =
      section === "velocity" || section === "acceleration"
        ? [el("strong", segment), " · ", phrase(symbol)]
        : [el("strong", phrase(symbol)), ", ", unit];
    const input = textBox({ name: key, value: typed()[key] ?? "", "aria-invalid": invalid, oninput, onkeydown });
    return el("label.field", { "data-key": key, class: verdicts[key] }, el("span", caption), input);
  }

  const filled = () => host.blanks.lines.map(({ key }) => key).filter((key) => typed()[key]?.trim());

  function draw(overwrite = false) {
    const { lines } = host.blanks;
    const { showsAll } = host.kept;
    const shown = lines.filter(({ key, main }) => showsAll || main || unfolded.includes(key));
    const card = (section) => {
      const own = shown.filter((line) => line.section === section);
      const heading = say(section === "values" && !showsAll ? "blanks_main" : `blanks_${section}`);
      const fields = el("div", own.map(field));
      return own.length > 0 && el("section", { "data-key": section }, el("h3", heading), fields);
    };
    const toggle = () => {
      [host.kept.showsAll, unfolded] = [!showsAll, filled()];
      draw();
    };
    const words = showsAll ? say("main_fields") : say("all_fields", { count: lines.length });
    const more = el("button", { "aria-expanded": Boolean(showsAll), onclick: toggle }, words);
    patch(desk, [SECTIONS.map(card), more], overwrite);
  }

  return {
    desk,
    show() {
      [verdicts, faults, unfolded] = [{}, [], filled()];
      draw(true);
      return false;
    },
    body: () => ({
      position: host.position,
      typed: Object.fromEntries(filled().map((key) => [key, typed()[key]])),
    }),
    side: () => [
      el("p", say("typed_note")),
      el("p.note", say("typed_signs")),
      el("button.primary", { onclick: host.run, disabled: !filled().length }, say("check")),
    ],
    marked(reply, found) {
      verdicts = Object.fromEntries(reply?.items.map((item) => [item.key, item.verdict]) ?? []);
      faults = found;
      draw();
    },
  };
}

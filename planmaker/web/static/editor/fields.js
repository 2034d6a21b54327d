// Draws the server's forms. Each field carries the place that it edits, or the changes that it makes.

import { dropDown, el, icon, iconButton, phrase, segmented, textBox } from "../common/dom.js";
import { complain, doubtBox, tryEdit } from "../common/notify.js";
import { edit } from "../common/store.js";
import { language, say } from "../common/words.js";
import { noteChange } from "./blame.js";

const set = (changes, run) => tryEdit("set", { changes }, run);

/** Makes the changes that come from a field. `run` is given for those that are typed. */
export function change(field, changes, run = null) {
  noteChange(field);
  return set(changes, run);
}

/** `written` turns what is typed into what goes into the text. */
function typed(field, attributes, written = (value) => value) {
  const oninput = ({ target: { value } }) => {
    const emptied = !value.trim() && field.hint !== null;
    field.value = value; // Until the server's new forms come, a redraw must not bring the old value back.
    change(field, [[field.place, emptied ? null : written(value)]], field.key);
  };
  return textBox({ ...attributes, placeholder: field.hint, title: field.about, oninput });
}

// In a file 1,250 is ambiguous (1.25 or 1250). Typed on the Russian page, its comma is always decimal.
export const decimalPoint = (value) =>
  language === "ru" ? value.replace(/^(\s*[-−]?\d+),(\d+\s*)$/, "$1.$2") : value;

const CONTROLS = {
  number: (field, attributes) => typed(field, attributes, decimalPoint),
  word: typed,
  text: typed,
  name(field, attributes) {
    const onchange = ({ target }) =>
      edit("rename", { old: field.value, new: target.value }).catch((error) => {
        target.value = field.value;
        complain(error);
      });
    return textBox({ ...attributes, title: say("rename"), onchange });
  },
  given(field, attributes) {
    const onchange = ({ target }) =>
      target.value.trim() &&
      edit(field.place[0], { name: target.value }).then(() => (target.value = ""), complain);
    return textBox({ ...attributes, placeholder: field.hint, onchange });
  },
  choice(field, attributes) {
    const onchange = ({ target }) => change(field, field.options[target.selectedIndex].changes);
    return dropDown(field.options, { ...attributes, onchange });
  },
  toggle(field) {
    const chosen = (value) => change(field, field.options.find((option) => option.value === value).changes);
    return segmented(field.options, field.value, chosen);
  },
  tick: ({ value, changes, key }) =>
    el("input", { type: "checkbox", name: key, checked: value, onchange: () => set(changes) }),
};

export const fieldNamed = (parent, key) => parent.querySelector(`[name="${CSS.escape(key)}"]`);

const covers = (key, place) => place === key || place.startsWith(`${key}.`);

/** Gives each fault the key of the field, row or section nearest to its place. */
export function placed(faults, sections) {
  const parts = (section) => [...section.rows.flatMap((row) => row.fields), ...section.rows, section];
  const keys = sections.flatMap((section) => parts(section).map(({ key }) => ({ key, section: section.key })));
  keys.sort((a, b) => b.key.length - a.key.length);
  return faults.map((fault) => ({ ...fault, ...keys.find(({ key }) => covers(key, fault.place)) }));
}

const remover = (changes) => changes?.length > 0 && iconButton("close", say("remove"), () => set(changes));

const adder = ({ key, label, changes }) =>
  el("button.quiet.small", { "data-key": key, onclick: () => set(changes) }, icon("plus"), label);

const slipBox = ({ slip }) =>
  slip && doubtBox(slip.words, el("button.primary", { onclick: () => set(slip.changes) }, slip.label));

export function row({ key, title, fields, remove, look = "", buttons = [] }, faults = []) {
  const isFaulty = (wanted) => faults.some((fault) => fault.key === wanted);
  const control = (field, index) => {
    const common = { name: field.key, value: field.value, "aria-invalid": isFaulty(field.key) };
    const input = CONTROLS[field.kind](field, common);
    const caption = el("span", phrase(field.label));
    // The key of a point's field does not depend on the point's name, so that a renamed field keeps the focus.
    const attributes = {
      "data-key": field.kind === "name" ? index : field.key,
      class: field.columns && `over${field.columns}`,
    };
    if (field.kind === "tick") return el("label.tick", attributes, input, caption);
    const tag = field.kind === "toggle" ? "div" : "label";
    return el(`${tag}.field.${field.kind}`, attributes, caption, input, remover(field.remove));
  };
  return el(
    "div.row",
    { "data-key": `row ${key}`, class: [look.split(" "), isFaulty(key) && "faulty"] },
    title && el("h4", title),
    el("div.fields", fields.map(control), buttons.map(adder), fields.map(slipBox)),
    remover(remove),
  );
}

/** A part of the tree that folds. `heading` holds attributes for the button that opens and closes it. */
export function section({ key, title, summary, rows, buttons, note }, open, faults, heading) {
  const own = faults.filter((fault) => fault.section === key);
  const label = [icon("forward"), el("strong", title), el("span", summary)];
  const body = open && [rows.map((each) => row(each, own)), el("div.buttons", buttons.map(adder))];
  return el(
    "div.section",
    { "data-key": key, class: own.length > 0 && "faulty" },
    el("button.heading", { "aria-expanded": open, ...heading }, label),
    open && el("div.body", body, note && el("p.note", note)),
  );
}

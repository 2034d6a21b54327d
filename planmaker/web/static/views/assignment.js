// The assignment: the machine's lettered scheme beside its table, the student's name, and one download.

import { ask, faultsOf, oneAtATime } from "../common/api.js";
import { el, fill, patch, phrase, segmented, textBox } from "../common/dom.js";
import { askFor, doubtBox, question, sentence } from "../common/notify.js";
import { isEditing, lastField, remember, state } from "../common/store.js";
import { say, typedNumber } from "../common/words.js";
import { Figure } from "../drawings/figure.js";
import { blamed, forgetChanges } from "../editor/blame.js";
import { change, decimalPoint, fieldNamed, row } from "../editor/fields.js";
import { downloadButtons } from "./downloads.js";
import { doubtAbout, likelyUnit } from "./unit_slips.js";

// The scheme is asked for after this pause in typing, since each new number costs a synthesis.
const PAUSE_MS = 350;
const LARGEST_PX_A_MM = 5;
// The scheme's letters are the table's key, so they are drawn larger than those of the other pictures.
const ENLARGED = 1.3;
// So many unusual values that the user has called right are remembered.
const VOUCHED = 50;

const capital = (words) => words.replace(/^./, (letter) => letter.toUpperCase());

export function assignmentView() {
  const scheme = new Figure("scheme", say("scheme"), LARGEST_PX_A_MM);
  const [heading, table, footer] = [el("header"), el("div.givens"), el("footer")];
  const messages = el("div.messages", { role: "status" });
  const desk = el("div.desk", heading, scheme.node, messages);
  const side = el("aside.task", { onkeydown: nextOnEnter }, table, footer);
  const node = el("section.assignment");
  const offer = downloadButtons(draw, (faults) => report(faults, []), isConfirmed);
  /** The last unit of each name. It outlives a mistyped or emptied value, lest 1,4 кН come back as 1,4 Н. */
  let units = {};
  /** The unit that a bare number gets in the focused field. Erasing a typed «мм» must not leave «м». */
  let unitOnEntry = "";
  /** The names that have been typed into, each with how it came by its unit: `kept`, `guessed` or `chosen`. */
  let entered = new Map();
  let form, shown, shownId, timer;
  let [faults, notices] = [[], []];
  /** The name that is being typed. It is not doubted until the typing ends, since 3 may yet become 320. */
  let unfinished = null;
  /** Whether the focused field, too, is to take its value from the text, as after an undo. */
  let overwrite = false;
  /** Whether the scheme and the messages are of an older text. */
  let outdated = true;

  // A value that was typed with its unit is shown without it once the caret has left.
  table.addEventListener("focusout", ({ target }) => {
    if (target instanceof HTMLInputElement) unfinished = null;
    setTimeout(draw);
  });

  function nextOnEnter(event) {
    const { key, target } = event;
    if (key !== "Enter" || !target.matches("input")) return;
    event.preventDefault();
    const stops = [...side.querySelectorAll("input, button.offer")];
    stops[stops.indexOf(target) + 1].focus();
  }

  function light(name) {
    for (const mark of scheme.drawing.querySelectorAll('[data-name^="= "]'))
      mark.classList.toggle("lit", mark.dataset.name.split(" ").includes(name));
  }

  const inputAt = (key) => fieldNamed(side, key);
  const lightFocused = () => light(table.querySelector(".given:focus-within")?.dataset.key);

  function line({ name, label, about }, ...cells) {
    const pointer = { onpointerenter: () => light(name), onpointerleave: lightFocused };
    const caption = el("label.about", { for: `given-${name}` }, capital(about));
    return el("div.given", { "data-key": name, ...pointer }, caption, el("span.letter", phrase(label)), cells);
  }

  const withUnit = (number, unit) => `${number} ${unit}`.replace(" °", "°").trim();
  const asSeen = (field) => withUnit(field.value, field.unit);
  /** What the user has called right is remembered, so that it is not doubted again. */
  const vouched = (field) => `${state.doc.id} ${field.name} ${asSeen(field)}`;
  const isOdd = (field) => !state.vouched?.includes(vouched(field)) && doubtAbout(field);

  /** Writes a value into the text. One with letters in it has its own unit, or is a formula of other names. */
  function write(field, typed, unit) {
    const own = /[\p{L}°%]/u.test(typed) || !typed.trim();
    const [, number, listed] = /^([^\p{L}]*?)\s*([\p{L}/%]+)\s*$/u.exec(typed) ?? [];
    if (field.units.some(({ value }) => value === listed)) Object.assign(field, { value: number, unit: listed });
    else Object.assign(field, { value: typed }, !own && { unit });
    field.number = typedNumber(field.value); // Such as 5*10^5 is worked out in the server's next form.
    change(field, [[field.place, own ? typed : withUnit(decimalPoint(typed), unit)]], field.key);
    draw();
  }

  function type(field, typed, finished) {
    // A whole number may yet grow, so a larger unit waits for a decimal sign or for the end of the typing.
    const isChosen = entered.get(field.name) === "chosen";
    const guesses = !isChosen && (finished || /[.,]|\d{3}/.test(typed));
    const unit = guesses ? likelyUnit(typedNumber(typed), field.units, unitOnEntry) : unitOnEntry;
    unfinished = finished ? null : field.name;
    if (!isChosen) entered.set(field.name, unit === unitOnEntry ? "kept" : "guessed");
    write(field, typed, unit);
  }

  function chooseUnit(field, unit) {
    const isExample = field.untouched && !entered.has(field.name);
    unfinished = isExample ? field.name : null;
    entered.set(field.name, "chosen");
    write(field, field.value, (unitOnEntry = unit));
    // The example's number is still to be replaced, so it is no slip in the new unit.
    if (isExample) inputAt(field.key).focus();
  }

  const oddity = (field) => say(isOdd(field).large ? "unusually_large" : "unusually_small", { value: asSeen(field) });

  /** Whether to go on with a download: at once, or once the user has been asked about the odd values. */
  async function isConfirmed() {
    const odd = form.given.filter(isOdd);
    if (!odd.length) return true;
    const words = odd.map((field) => `${capital(field.about || field.name)}: ${oddity(field)}`).join("\n");
    if ((await question(words, ["back_to_table", "download_anyway"])) === "download_anyway") return true;
    inputAt(odd[0].key).focus();
    return false;
  }

  function query(field, { fix }) {
    const vouch = () => (remember({ vouched: [...(state.vouched ?? []).slice(-VOUCHED), vouched(field)] }), draw());
    const fixed = fix && say("change_to", { value: withUnit(field.value, fix.value) });
    return doubtBox(
      oddity(field),
      fix && el("button.primary", { onclick: () => chooseUnit(field, fix.value) }, fixed),
      el("button", { onclick: vouch }, say("it_is_right")),
    );
  }

  function given(field) {
    const isFormula = !field.unit && /\p{L}/u.test(field.value);
    if (field.units.some(({ value }) => value === field.unit) && !isFormula) units[field.name] = field;
    else if (!isFormula && units[field.name]) ({ unit: field.unit, units: field.units } = units[field.name]);
    const choices = isFormula ? [] : field.units;
    const doubted = field.name !== unfinished && isOdd(field);
    const input = textBox({
      id: `given-${field.name}`,
      name: field.key,
      value: field.value,
      class: field.untouched && !entered.has(field.name) && "untouched",
      "aria-invalid": !doubted && shownFaults().some(({ place }) => place === field.key),
      oninput: ({ target }) => type(field, target.value, false),
      onchange: ({ target }) => type(field, target.value, true),
      onfocus: ({ target }) => {
        unitOnEntry = units[field.name]?.unit ?? "";
        target.select();
        light(field.name);
      },
    });
    const toggle = segmented(choices, field.unit, (unit) => chooseUnit(field, unit), { tabindex: -1 });
    toggle.ariaLabel = say("unit_of", { name: field.name });
    toggle.classList.toggle("guessed", entered.get(field.name) === "guessed");
    const unit = choices.length > 1 ? toggle : el("span.unit", field.unit);
    return line(field, input, unit, doubted && query(field, doubted));
  }

  const found = (each) =>
    line(each, el("output", faults.length ? "—" : each.value), el("span.unit", phrase(each.unit)));

  const fields = () => (form ? [...form.given, ...form.motion.fields, ...form.signed.fields] : []);
  const hasField = ({ place }) => fields().some(({ key }) => key === place);

  /** While a dimension is in doubt, the mechanism's failure to assemble is only its echo. */
  function shownFaults() {
    const echoes = form.given.some((field) => field.shapes && isOdd(field));
    return blamed(echoes ? faults.filter((fault) => !fault.whole && hasField(fault)) : faults, hasField);
  }

  const message = (kind) => (fault) => {
    const onclick = () => (inputAt(fault.place) ? inputAt(fault.place).focus() : (location.hash = "mechanism"));
    const label = fault.whole && fault.label && el("strong", phrase(fault.label));
    // Such a message may name fields that only the builder has.
    const elsewhere = !hasField(fault) && el("u", say("see_builder"));
    return el(`button.${kind}`, { onclick }, label, el("span", sentence(fault), " ", elsewhere));
  };

  function draw() {
    if (!form) return;
    patch(heading, [el("h1", form.title || say("untitled")), form.purpose && el("p", form.purpose)]);
    const lines = [
      el("h2", say("your_numbers")),
      el("p.note", say(form.given.length ? "your_numbers_note" : "no_givens")),
      form.given.map(given),
      shown?.angle && !faults.length && el("p.note.derived", shown.angle),
      shown?.found.length > 0 && el("div.found", el("h3", say("found")), shown.found.map(found)),
    ];
    patch(table, lines, overwrite);
    const rows = [form.motion, form.signed].filter((each) => each.fields.length);
    patch(footer, [rows.map((each) => row(each)), offer("report")], overwrite);
    const unasked = form.given.some(isOdd) ? [] : notices;
    patch(messages, [shownFaults().map(message("error")), unasked.map(message("notice"))]);
    overwrite = false;
  }

  function report(errors, remarks) {
    [faults, notices] = [errors, remarks];
    scheme.node.classList.toggle("stale", faults.length > 0);
    draw();
  }

  const refreshScheme = oneAtATime(async () => {
    const { text, id } = state.doc;
    const room = scheme.room.map((size) => size / ENLARGED);
    if (!room[0] || isEditing()) return;
    desk.ariaBusy = true;
    try {
      const reply = await ask("scheme", { text, rooms: { scheme: room } });
      if (id !== state.doc.id) return;
      shown = reply;
      scheme.show({ ...reply.picture, scale: reply.way ? [[reply.way]] : [] });
      lightFocused();
      if (text === state.doc.text && !isEditing()) {
        outdated = false;
        node.classList.remove("outdated");
        forgetChanges();
        report([], reply.notices);
      }
    } catch (error) {
      if (text === state.doc.text && !isEditing()) report(faultsOf(error), []);
    } finally {
      desk.ariaBusy = false;
    }
  });

  const refreshForm = oneAtATime(async () => {
    const { text } = state.doc;
    const reply = await askFor(node, "assignment");
    if (!reply || text !== state.doc.text || isEditing()) return;
    const first = !form;
    form = reply;
    if (!node.contains(side)) fill(node, desk, side);
    draw();
    if (first) side.querySelector("input").focus();
  });

  async function show(cause) {
    if (shownId !== state.doc.id) {
      [form, shown, faults, notices, units, shownId] = [null, null, [], [], {}, state.doc.id];
      entered = new Map();
      scheme.show(null);
      for (const part of [heading, table, footer, messages]) fill(part);
    }
    if (cause !== "edit") forgetChanges();
    overwrite ||= cause !== "edit";
    // A name in the title block changes nothing on the scheme.
    outdated ||= cause !== "edit" || faults.length > 0 || !lastField()?.startsWith("sheet.");
    node.classList.toggle("outdated", outdated);
    clearTimeout(timer);
    if (outdated) notices = [];
    if (outdated && cause === "edit") timer = setTimeout(refreshScheme, PAUSE_MS);
    await refreshForm();
    if (cause !== "edit") refreshScheme();
  }

  fill(node, desk, side);
  return { node, show };
}

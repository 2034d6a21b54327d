// The view in which the mechanism is built: the tree of forms, the text, and the live pictures.

import { Adding } from "./adding.js";
import { ask, faultsOf, oneAtATime } from "./api.js";
import { el, fill, icon, patch } from "./dom.js";
import { row } from "./fields.js";
import { complain, sentence } from "./notify.js";
import { Source } from "./source.js";
import { Stage } from "./stage.js";
import { edit, isEditing, lastField, state } from "./store.js";
import { Tree } from "./tree.js";
import { say } from "./words.js";

// A number that is half typed is not yet a mistake.
const PATIENCE_MS = 400;

export function editorView() {
  const stage = new Stage(report);
  const adding = new Adding(stage);
  const tree = new Tree(
    () => adding.open().catch(complain),
    (link) => stage.pointing.light(link),
  );
  const source = new Source();
  const messages = el("div.messages", { role: "status" });
  const units = el("div.units");
  const begin = el(
    "div.begin",
    {},
    el("h1", {}, say("begin")),
    el("p", {}, say("begin_note")),
    units,
    el("button.primary", { onclick: () => edit("crank").catch(complain) }, icon("plus"), say("add_crank")),
  );
  const desk = el("div.desk", {}, begin, adding.node, stage.node, messages, stage.transport.node);
  let [shownId, cause, timer, reported] = [];

  /** What has been changed since the last good picture: fields by their keys, and null for all else. */
  const touched = new Set([null]);

  function report(faults, notices) {
    clearTimeout(timer);
    if (!faults.length) touched.clear();
    // The engine lays a chain that cannot close at the drive's position; the field just typed in says more.
    const [suspect] = touched.size === 1 ? touched : [];
    const blamed = (fault) => suspect && fault.place.startsWith("drive.") && !suspect.startsWith("drive.");
    faults = faults.map((fault) => (blamed(fault) ? { ...fault, place: suspect, line: null } : fault));
    const line = (kind) => (fault) => {
      const onclick = () => tree.reveal(fault) || (fault.line && source.select(fault.line));
      const where = fault.line && el("small", {}, say("line", { line: fault.line }));
      return el(`button.${kind}`, { onclick }, where, sentence(fault));
    };
    const show = () => {
      reported = JSON.stringify([faults, notices]);
      fill(messages, faults.map(line("error")), notices.map(line("notice")));
      tree.showFaults(faults);
      source.showFaults(faults);
    };
    if (tree.outline?.blank) faults = [];
    if (faults.length && stage.shown) timer = setTimeout(show, PATIENCE_MS);
    else if (reported !== JSON.stringify([faults, notices])) show();
  }

  const refreshForms = oneAtATime(async () => {
    const { text } = state.doc;
    const outline = await ask("outline", { text }).catch((error) => void faultsOf(error));
    if (text !== state.doc.text || isEditing()) return;
    const wasBlank = desk.classList.contains("blank");
    desk.classList.toggle("blank", Boolean(outline?.blank));
    if (outline) tree.show(outline, cause);
    if (outline?.blank) {
      patch(units, row(outline.units));
      stage.clear();
      report([], []);
    } else if (wasBlank) stage.redraw();
  });

  function show(why) {
    cause = shownId === state.doc.id ? why : "open";
    shownId = state.doc.id;
    clearTimeout(timer);
    if (cause === "open") {
      stage.clear();
      tree.clear();
    }
    touched.add(cause === "edit" ? lastField() : null);
    adding.close();
    source.show(cause);
    stage.follow(cause === "source" || (cause === "edit" && lastField() !== null));
    refreshForms();
  }

  return {
    node: el("section.editor", {}, tree.node, source.node, desk),
    show,
    hide: () => stage.transport.stop(),
  };
}

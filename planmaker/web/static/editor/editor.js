// The view in which the mechanism is built: the tree of forms, the text, and the live pictures.

import { ask, faultsOf, oneAtATime } from "../common/api.js";
import { el, fill, icon, patch, phrase } from "../common/dom.js";
import { sentence, tryEdit } from "../common/notify.js";
import { isEditing, lastField, state } from "../common/store.js";
import { say } from "../common/words.js";
import { blamed, forgetChanges } from "./blame.js";
import { row } from "./fields.js";
import { groupChooser } from "./group_chooser.js";
import { LivePictures } from "./live_pictures.js";
import { Source } from "./source_text.js";
import { Tree } from "./tree.js";

// Errors are shown after this delay, so that a half-typed number is not reported.
const PATIENCE_MS = 400;

export function editorView() {
  const pictures = new LivePictures(report);
  const chooser = groupChooser(pictures);
  const tree = new Tree(chooser, pictures.pointing);
  const source = new Source();
  const messages = el("div.messages", { role: "status" });
  const units = el("div.units");
  const begin = el(
    "div.begin",
    el("h1", say("begin")),
    el("p", say("begin_note")),
    units,
    el("button.primary", { onclick: () => tryEdit("crank") }, icon("plus"), say("add_crank")),
  );
  const desk = el("div.desk", begin, chooser.node, pictures.node, messages, pictures.driveControl.node);
  let shownId, cause, timer, reported;
  /** Writes the messages again. They name their forms, which may come later than they do. */
  let relist = () => {};

  function report(faults, notices) {
    clearTimeout(timer);
    if (!faults.length && !isEditing()) forgetChanges();
    faults = blamed(faults);
    const line = (kind) => (fault) => {
      const inText = fault.line && (cause === "source" || !tree.titleFor(fault));
      const onclick = () => (inText ? source.select(fault.line) : tree.reveal(fault));
      const where = inText ? say("line", { line: fault.line }) : tree.titleFor(fault);
      const field = fault.label && [" · ", phrase(fault.label)];
      const words = sentence({ text: (inText && fault.file_text) || fault.text });
      return el(`button.${kind}`, { onclick }, where && el("small", where, field), el("span", words));
    };
    const show = () => {
      reported = JSON.stringify([faults, notices]);
      relist = () => fill(messages, faults.map(line("error")), notices.map(line("notice")));
      relist();
      tree.showFaults(faults);
      source.showFaults(faults);
    };
    if (tree.outline?.blank) faults = [];
    if (faults.length && pictures.shown) timer = setTimeout(show, PATIENCE_MS);
    else if (reported !== JSON.stringify([faults, notices])) show();
  }

  const refreshForms = oneAtATime(async () => {
    if (isEditing()) return; // The edit's reply will ask again.
    const { text } = state.doc;
    const outline = await ask("outline", { text }).catch((error) => void faultsOf(error));
    if (text !== state.doc.text || isEditing()) return;
    const wasBlank = desk.classList.contains("blank");
    desk.classList.toggle("blank", Boolean(outline?.blank));
    if (outline) tree.show(outline, cause);
    if (messages.childElementCount) relist();
    if (outline?.blank) {
      patch(units, row(outline.units));
      pictures.clear();
      report([], []);
    } else if (wasBlank) pictures.redraw();
  });

  function show(why) {
    cause = shownId === state.doc.id ? why : "open";
    shownId = state.doc.id;
    clearTimeout(timer);
    if (cause === "open") {
      pictures.clear();
      tree.clear();
    }
    if (cause !== "edit") forgetChanges();
    chooser.close();
    source.show(cause);
    pictures.follow(cause === "source" || (cause === "edit" && lastField() !== null));
    refreshForms();
  }

  return {
    node: el("section.editor", tree.node, source.node, desk),
    show,
    hide: () => pictures.driveControl.stop(),
  };
}

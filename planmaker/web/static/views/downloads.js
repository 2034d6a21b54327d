// The sheets as they will be printed, and the files to take away.

import { askForFile, faultsOf, oneAtATime } from "../common/api.js";
import { choices, el, fill, icon, patch, select, tick } from "../common/dom.js";
import { handOver } from "../common/files.js";
import { askFor, complain, noticeBox, toast, tryEdit } from "../common/notify.js";
import { edited, markSaved, remember, state } from "../common/store.js";
import { say } from "../common/words.js";
import { Figure, sheetButtons } from "../drawings/figure.js";

const FORMATS = choices(["A4", "A3", "A2", "A1"]);

/** Returns the function that makes the button for a kind of download. `redraw()` is called when one gets busy
 * or free, and `refuse(faults)` if it fails. A download begins only if `confirm()` resolves to true. */
export function downloadButtons(redraw, refuse = (_faults) => {}, confirm = async () => true) {
  const busy = new Set();

  async function download(kind) {
    if (!(await confirm()) || busy.has(kind)) return;
    busy.add(kind);
    redraw();
    try {
      await edited();
      const { text, name: stem, onDisk, id } = state.doc;
      const { name, blob } = await askForFile({ text, name: stem, kind, strokes: state.strokes });
      handOver(name, blob);
      if (kind === "report" && !onDisk && id === state.doc.id) markSaved(text); // The archive has the text too.
      toast(say("downloaded", { name }));
    } catch (error) {
      refuse(faultsOf(error));
      complain(error);
    }
    busy.delete(kind);
    redraw();
  }

  return (kind) => {
    const note = say(busy.has(kind) ? "preparing" : `get_${kind}_note`);
    const label = [icon("download"), el("span", el("strong", say(`get_${kind}`)), el("small", note))];
    const attributes = { "data-kind": kind, "aria-busy": busy.has(kind), onclick: () => download(kind) };
    return el(kind === "report" ? "button.offer.primary" : "button.offer", attributes, label);
  };
}

export function downloadsView() {
  const node = el("section.split");
  const side = el("aside.side");
  const pages = el("div.tools");
  const sheet = new Figure("sheet", say("sheet_preview"));
  const desk = el("div.desk", pages, sheet.node);
  const offer = downloadButtons(draw);
  let reply = null;
  let page = 0;

  function draw() {
    const option = (key) => (value) => tryEdit("set", { changes: [[["sheet", key], value]] });
    const languages = choices(["ru", "en"], (value) => say(`language_${value}`));
    patch(side, [
      el(
        "div.fields",
        select(say("format"), FORMATS, reply?.format, option("format")),
        select(say("sheet_language"), languages, reply?.language, option("language")),
      ),
      ["report", "pdf", "dxf", "png", "svg"].map(offer),
      tick(say("dxf_strokes"), state.strokes, (strokes) => remember({ strokes })),
      el("p.note", say("print_note")),
      reply?.notices.map(noticeBox),
    ]);
    patch(pages, reply ? sheetButtons(reply.sheets, page, turnTo) : el("p.note", say("working")));
  }

  function turnTo(index) {
    page = Math.min(index, reply.sheets.length - 1);
    sheet.show(reply.sheets[page]);
    draw();
  }

  const show = oneAtATime(async () => {
    if (!node.contains(side)) fill(node, side, desk);
    desk.ariaBusy = true;
    draw();
    reply = await askFor(node, "sheets");
    if (reply) turnTo(page);
    desk.ariaBusy = false;
  });

  return { node, show };
}

// The sheets as they will be printed, and the files to take away.

import { askForFile, faultsOf, oneAtATime } from "../common/api.js";
import { choices, el, fill, icon, patch, select, tick } from "../common/dom.js";
import { handOver } from "../common/files.js";
import { askFor, complain, noticeBox, toast } from "../common/notify.js";
import { edit, edited, markSaved, remember, state } from "../common/store.js";
import { say } from "../common/words.js";
import { Figure, sheetButtons } from "../drawings/figure.js";

const FORMATS = choices(["A4", "A3", "A2", "A1"]);

/** The buttons that download. `redraw()` is called when one gets busy or free, `refuse(faults)` if it fails.
 * A download begins only if `confirm()` resolves to true. */
export class Downloads {
  constructor(redraw, refuse = (_faults) => {}, confirm = async () => true) {
    this.redraw = redraw;
    this.refuse = refuse;
    this.confirm = confirm;
    this.busy = new Set();
  }

  async download(kind) {
    if (!(await this.confirm()) || this.busy.has(kind)) return;
    this.busy.add(kind);
    this.redraw();
    try {
      await edited();
      const { text, name: stem, onDisk, id } = state.doc;
      const { name, blob } = await askForFile({ text, name: stem, kind, strokes: state.strokes });
      handOver(name, blob);
      if (kind === "report" && !onDisk && id === state.doc.id) markSaved(text); // The archive has the text too.
      toast(say("downloaded", { name }));
    } catch (error) {
      this.refuse(faultsOf(error));
      complain(error);
    }
    this.busy.delete(kind);
    this.redraw();
  }

  offer(kind, primary) {
    const busy = this.busy.has(kind);
    return el(
      "button.offer",
      {
        "data-kind": kind,
        class: primary && "primary",
        "aria-busy": busy,
        onclick: () => this.download(kind),
      },
      icon("download"),
      el(
        "span",
        {},
        el("strong", {}, say(`get_${kind}`)),
        el("small", {}, say(busy ? "preparing" : `get_${kind}_note`)),
      ),
    );
  }
}

export function downloadsView() {
  const node = el("section.split");
  const side = el("aside.side");
  const pages = el("div.tools");
  const sheet = new Figure("sheet", say("sheet_preview"));
  const desk = el("div.desk", {}, pages, sheet.node);
  const downloads = new Downloads(draw);
  let reply = null;
  let page = 0;

  function draw() {
    const option = (key) => (value) => edit("set", { changes: [[["sheet", key], value]] }).catch(complain);
    const languages = choices(["ru", "en"], (value) => say(`language_${value}`));
    patch(side, [
      el(
        "div.fields",
        {},
        select(say("format"), FORMATS, reply?.format, option("format")),
        select(say("sheet_language"), languages, reply?.language, option("language")),
      ),
      ["report", "pdf", "dxf", "png", "svg"].map((kind, index) => downloads.offer(kind, !index)),
      tick(say("dxf_strokes"), state.strokes, (strokes) => remember({ strokes })),
      el("p.note", {}, say("print_note")),
      reply?.notices.map(noticeBox),
    ]);
    patch(pages, reply ? sheetButtons(reply.sheets, page, turnTo) : el("p.note", {}, say("working")));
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

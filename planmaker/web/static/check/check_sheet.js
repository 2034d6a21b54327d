// Checking a file. A drawing in DXF or a table of answers comes back as marked sheets; a photo has its own desk.

import { ask, faultsOf, packed } from "../common/api.js";
import { el, fill, icon, patch } from "../common/dom.js";
import { dropZone, pickFile, saveReply } from "../common/files.js";
import { complain, errorBox } from "../common/notify.js";
import { remember, state } from "../common/store.js";
import { storeFile, storedFile } from "../common/stored_files.js";
import { say } from "../common/words.js";
import { Figure, sheetButtons } from "../drawings/figure.js";
import { photoDesk } from "./check_photo.js";

const PICTURE = /\.(jpe?g|jfif|png|webp|pdf|heic|tiff?|bmp)$/i;

export function bySheet(host) {
  const desk = el("div.part");
  const pages = el("div.tools");
  const sheet = new Figure("sheet", say("marked_sheet"));
  const photo = photoDesk(host);
  const pick = () => pickFile("image/*,.pdf,.dxf,.toml,.csv,.xlsx,.txt", take);
  const invitation = () => dropZone("drop_sheet", pick);
  const isPhoto = () => Boolean(file) && (PICTURE.test(file.name) || /^image\/(?!.*d[xw])/.test(file.type));
  let [file, sheets, isMarked] = [null, [], false];

  async function take(picked) {
    file = await storeFile("answers", picked);
    Object.assign(host.kept, { file: crypto.randomUUID(), factors: {}, paper: "" });
    remember();
    await host.show();
  }

  function showSheet(page) {
    patch(pages, sheetButtons(sheets, page, showSheet));
    sheet.show(sheets[page]);
  }

  async function body(forPdf = false) {
    const work = isPhoto() ? photo.body(file.name, forPdf) : { file: await packed(file) };
    return { position: host.position, ...work };
  }

  const askForPdf = async () => ask("check", { text: state.doc.text, pdf: true, ...(await body(true)) });
  const download = () => askForPdf().then(saveReply, complain);

  async function show() {
    isMarked = false;
    file = host.kept.file ? (file ?? (await storedFile("answers"))) : null;
    fill(desk, file ? el("p.waiting", say("reading_sheet")) : invitation());
    if (!file) return false;
    if (isPhoto()) {
      try {
        await photo.read(file);
      } catch (error) {
        fill(desk, faultsOf(error).map(errorBox), invitation());
        return false;
      }
      fill(desk, photo.node);
    }
    return true;
  }

  return {
    desk,
    take,
    show,
    body,
    side: () => [
      file ? el("p", el("strong", file.name)) : [el("p", say("photo_note")), el("p", say("file_note"))],
      isPhoto() && desk.contains(photo.node) && photo.side(),
      isMarked && el("button", { "data-key": "pdf", onclick: download }, icon("download"), say("marked_pdf")),
      file
        ? el("button", { "data-key": "pick", onclick: pick }, say("other_file"))
        : el("button.primary", { "data-key": "pick", onclick: pick }, say("choose_file")),
    ],
    marked(reply) {
      isMarked = Boolean(reply?.items.length);
      if (isPhoto()) return photo.marked(reply);
      sheets = reply?.sheets ?? [];
      if (!sheets.length) return fill(desk, invitation());
      fill(desk, sheets.length > 1 && pages, sheet.node);
      showSheet(0);
    },
    turnTo(part, closeIn) {
      if (isPhoto()) return photo.turnTo(part, closeIn);
      const page = sheets.findIndex((each) => each.part === part);
      if (page >= 0) showSheet(page);
    },
  };
}

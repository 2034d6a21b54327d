// The teacher's screen: a table of variants gives the key, and a folder of works gives the summary.

import { ask, faultsOf, oneAtATime, packed } from "../common/api.js";
import { choices, el, fill, headedTable, icon, patch, segmented } from "../common/dom.js";
import { dropZone, openFile, pickFile, saveReply } from "../common/files.js";
import { complain, errorBox, noticeBox, waiting } from "../common/notify.js";
import { remember, state } from "../common/store.js";
import { storeFile, storedFile } from "../common/stored_files.js";
import { say } from "../common/words.js";
import { mistakeBox } from "./verdict.js";

const TABLE = /\.(xlsx?|csv|tsv)$/i;

/** The files directly in a dropped folder, and the names of the folders in it. */
async function contentsOf(folder) {
  const [reader, entries] = [folder.createReader(), []];
  const more = () => new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
  for (let some = await more(); some.length; some = await more()) entries.push(...some);
  const file = (entry) => new Promise((resolve, reject) => entry.file(resolve, reject));
  return {
    files: await Promise.all(entries.filter((entry) => entry.isFile).map(file)),
    folders: entries.filter((entry) => entry.isDirectory).map((entry) => entry.name),
  };
}

export function teacherView() {
  const [side, desk] = [el("aside.side"), el("div.desk")];
  const node = el("section.split.teacher", side, desk);
  let [tab, table, works, doc] = ["variants", null, null, null];
  /** The replies so far. Each is replaced when its inputs change, which stops any work still under way. */
  let [key, summary] = [null, null];

  const pickTable = () => pickFile(".xlsx,.csv,.tsv,.txt", takeTable);

  function pickWorks(webkitdirectory) {
    const onchange = ({ target }) => {
      const steps = (file) => file.webkitRelativePath.split("/");
      const files = [...target.files].filter((file) => steps(file).length <= 2);
      const deeper = [...target.files].filter((file) => steps(file).length > 2);
      takeWorks({ files, folders: [...new Set(deeper.map((file) => steps(file)[1]))] });
    };
    el("input", { type: "file", multiple: true, webkitdirectory, onchange }).click();
  }

  async function takeTable(file) {
    table = file && (await storeFile("variants", file));
    remember({ variantsOf: file && state.doc.id });
    tab = "variants";
    checkWorks();
    await makeKey();
  }

  function takeWorks(found) {
    [works, tab] = [found, "works"];
    return checkWorks();
  }

  async function makeKey() {
    const own = (key = table && { reply: null, faults: [], busy: new Set(), run: null });
    draw();
    if (!own) return;
    try {
      own.reply = await ask("teacher/key", { text: state.doc.text, table: await packed(table) });
    } catch (error) {
      own.faults = faultsOf(error);
    }
    draw();
  }

  async function checkWorks() {
    const own = (summary = works && { token: "", names: [], rows: [], faults: [], open: null });
    draw();
    if (!own) return;
    const files = new Map(works.files.map((file) => [file.name, file]));
    const names = [...files.keys()].filter((name) => name !== table?.name && name !== state.doc.name);
    try {
      const asked = { text: state.doc.text, names, table: table && (await packed(table)) };
      Object.assign(own, await ask("teacher/begin", asked));
      for (const name of own.names) {
        if (own !== summary) return;
        draw();
        const file = await packed(files.get(name)).catch((error) => ({ name, reason: error.message }));
        own.rows.push(await ask("teacher/work", { token: own.token, file }));
      }
    } catch (error) {
      own.faults = faultsOf(error);
    }
    draw();
  }

  const askForSheets = async (details) =>
    ask("teacher/sheets", { text: state.doc.text, table: await packed(table), ...details });

  async function drawVariant(index) {
    const own = key;
    own.busy.add(index);
    draw();
    await askForSheets({ index }).then(saveReply, complain);
    own.busy.delete(index);
    draw();
  }

  /** Draws each variant that is solved, and hands over one archive. A second call stops it. */
  async function drawVariants() {
    const own = key;
    const run = (own.run = own.run ? null : { series: crypto.randomUUID(), done: 0, skipped: [] });
    const isWanted = () => own === key && own.run === run;
    draw();
    if (!run) return;
    for (const [index, { cells, status, outcome }] of own.reply.rows.entries()) {
      const skip = (reason) => run.skipped.push({ text: say("variant_not_drawn", { name: cells[0], reason }) });
      if (status === "wrong") skip(outcome);
      else await askForSheets({ index, series: run.series }).catch((error) => skip(faultsOf(error)[0].text));
      if (!isWanted()) return;
      run.done += 1;
      draw();
    }
    if (run.skipped.length < run.done) await ask("teacher/archive", run).then(saveReply, complain);
    Object.assign(own, { run: null, faults: run.skipped });
    draw();
  }

  const download = (details) =>
    ask("teacher/summary", { token: summary.token, ...details }).then(saveReply, complain);
  const button = (name, onclick, attributes = {}) => {
    const sign = name.startsWith("save") && icon("download");
    return el("button", { "data-key": name, onclick, ...attributes }, sign, say(name));
  };

  /** A tab before its first reply: that `job` is under way, or else its faults and where to drop files. */
  const unanswered = (job, words, pick) =>
    job && !job.faults.length ? waiting() : [job?.faults.map(errorBox), dropZone(words, pick)];

  function variantsDesk() {
    if (!key?.reply) return unanswered(key, "drop_table", pickTable);
    const { columns, rows, notices } = key.reply;
    const row = ({ cells, outcome, status }, index) => {
      const disabled = key.busy.has(index);
      const label = [icon("download"), say(disabled ? "working" : "variant_sheets")];
      const sheets = el("button.quiet.small", { onclick: () => drawVariant(index), disabled }, label);
      const results = [el("td.wraps.outcome", outcome), el("td", status !== "wrong" && sheets)];
      return el("tr", { class: status }, cells.map((cell) => el("td", cell)), results);
    };
    return [
      notices.length > 0 && el("div.notices", notices.map(noticeBox)),
      key.faults.map(errorBox),
      el("div.grid", headedTable([...columns, say("outcome"), ""], rows.map(row))),
    ];
  }

  function workRows({ index, cells, status, mistakes, notices, hasSheet }) {
    const isOpen = summary.open === index;
    const toggle = () => ((summary.open = isOpen ? null : index), draw());
    const [name, variant, outcome, ...counts] = cells;
    const remarks = counts.pop();
    const details = [
      mistakes.map((mistake) => mistakeBox(mistake)),
      notices.map(noticeBox),
      hasSheet && button("save_sheet", () => download({ work: index })),
    ];
    const opener = el("button.quiet.small", { "aria-expanded": isOpen, onclick: toggle }, name);
    return [
      el(
        "tr",
        { class: status, "data-key": name },
        el("td.wraps", hasSheet || notices.length > 0 ? opener : name),
        el("td", variant),
        el("td.outcome", outcome),
        counts.map((count) => el("td", String(count ?? ""))),
        el("td.wraps", remarks),
      ),
      isOpen && el("tr.details", el("td.wraps", { colspan: cells.length }, el("div", details))),
    ];
  }

  function worksDesk() {
    if (!summary?.rows.length) return unanswered(summary, "drop_works", () => pickWorks(true));
    const { rows, names, faults } = summary;
    const progress = say("works_done", { done: rows.length, count: names.length });
    return [
      el("h2", { role: "status" }, rows.length < names.length ? progress : rows.at(-1).totals),
      faults.map(errorBox),
      !table && noticeBox({ text: say("one_variant") }),
      works.folders.length > 0 &&
        noticeBox({ text: say("folders_skipped", { names: works.folders.join(", ") }) }),
      el("div.grid", headedTable(rows[0].columns, rows.map(workRows))),
    ];
  }

  function draw() {
    const isChecked = summary?.rows.length > 0 && summary.rows.length === summary.names.length;
    const tabs = choices(["variants", "works"], (value) => say(`tab_${value}`));
    const buttons = (name, ...own) => el("div.buttons", { "data-key": name }, own);
    const primaryIf = (isReady) => ({ class: isReady && "primary", disabled: !isReady });
    patch(side, [
      el("h2", say("variants_title")),
      el("p", say("variants_note")),
      table && el("p", { "data-key": "table" }, el("strong", table.name)),
      buttons(
        "variants",
        button("choose_table", pickTable, { class: !table && "primary" }),
        table && button("drop_variants", () => takeTable(null), { class: "quiet" }),
      ),
      button("save_key", () => saveReply(key.reply.file), primaryIf(key?.reply)),
      key?.run
        ? el("button", { onclick: drawVariants }, say("variants_drawn", { ...key.run, count: key.reply.rows.length }))
        : button("save_variants", drawVariants, { disabled: !key?.reply }),
      el("h2", say("works_title")),
      el("p", say("works_note")),
      buttons(
        "works",
        button("choose_folder", () => pickWorks(true)),
        button("choose_works", () => pickWorks(false), { class: "quiet" }),
      ),
      button("save_summary", () => download({}), primaryIf(isChecked)),
      button("save_marks", () => download({ sheets: true }), { disabled: !isChecked }),
    ]);
    const switcher = segmented(tabs, tab, (chosen) => ((tab = chosen), draw()));
    patch(desk, [el("div.tools", switcher), tab === "variants" ? variantsDesk() : worksDesk()]);
  }

  /** Another mechanism starts afresh; an edit of the same one makes the key and the summary again. */
  const show = oneAtATime(async () => {
    const { id, text } = state.doc;
    if (doc?.id === id && doc.text === text) return;
    if (doc?.id !== id)
      [works, table] = [null, state.variantsOf === id ? await storedFile("variants") : null];
    doc = { id, text };
    checkWorks();
    makeKey();
  });

  /** A lone spreadsheet is the table of variants, unless the works are in view. */
  async function drop(file, transfer) {
    const [files, folder] = [[...transfer.files], transfer.items[0].webkitGetAsEntry()];
    await show();
    if (folder?.isDirectory) return takeWorks(await contentsOf(folder));
    if (files.length === 1 && tab === "variants") {
      if (TABLE.test(file.name)) return takeTable(file);
      if (/\.toml$/i.test(file.name)) return openFile(file);
    }
    return takeWorks({ files, folders: [] });
  }

  fill(desk, waiting());
  return { node, show, drop };
}

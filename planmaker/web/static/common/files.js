// Files in and out. The mechanism's text is opened and saved without ever losing what is not saved.

import { ask, faultsOf, packed } from "./api.js";
import { el, icon } from "./dom.js";
import { complain, question, sentence, toast } from "./notify.js";
import { edited, isUnsaved, markSaved, openText, remember, state } from "./store.js";
import { say } from "./words.js";

/** Puts a file into the browser's downloads. */
export function handOver(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The file whose bytes came from the server in base64. */
export const unpacked = (data, type = "") =>
  new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))], { type });

export const saveReply = ({ name, data }) => handOver(name, unpacked(data));

/** Where files are dropped or picked. `key` names its words, and `key_note` the smaller ones under them. */
export const dropZone = (key, onclick) =>
  el("button.drop", { onclick }, icon("plus"), el("strong", say(key)), el("small", say(`${key}_note`)));

export function pickFile(accept, picked) {
  const onchange = ({ target }) => target.files[0] && picked(target.files[0]);
  el("input", { type: "file", accept, onchange }).click();
}

/** A mechanism with an assignment's table opens at that table, and any other in the builder. */
export const firstView = (text) => (/^\s*\[given\]/im.test(text) ? "assignment" : "mechanism");

/** Replaces the current work, asking first if it is not saved. Resolves to whether it was replaced. */
export async function replaceWork(text, name, onDisk = false) {
  if (isUnsaved() && state.doc.text !== text) {
    const words = say("unsaved_question", { old: state.doc.name, name });
    const answer = await question(words, ["keep_work", "save_and_open", "open_anyway"]);
    if (answer === "save_and_open") await save();
    else if (answer !== "open_anyway") return false;
  }
  location.hash = firstView(text);
  openText(text, name, onDisk);
  return true;
}

export async function openFile(file) {
  try {
    const { text } = await ask("open", await packed(file));
    await replaceWork(text, file.name.replace(/(\.toml)?(\.txt)?$/i, ".toml"));
  } catch (error) {
    complain(error);
  }
}

/** The file of the command line is written in place; anything else goes to the browser's downloads. */
export async function save() {
  await edited();
  if (!state.doc) return;
  const { text, name, saved, onDisk } = state.doc;
  let news = say("saved_download", { name });
  const download = () => handOver(name, new Blob([text], { type: "application/toml" }));
  if (onDisk && state.launched?.name === name) {
    try {
      await ask("save", { text, seen: saved });
      remember({ launched: { ...state.launched, text } });
      news = say("saved_in_place", { name });
    } catch (error) {
      news = `${sentence(faultsOf(error)[0])} ${news}`;
      state.doc.onDisk = false;
      download();
    }
  } else download();
  markSaved(text);
  toast(news);
}

/** Offers the command line's file once for each start of the server, and again if it changes on disk. */
export async function takeLaunched({ run, file }) {
  const known = state.launched;
  if (!file) return remember({ launched: null });
  if (known?.run === run && known.text === file.text) return;
  const continued = state.doc?.name === file.name && state.doc.saved === file.text;
  if (continued) state.doc.onDisk = file.writable;
  if (continued && isUnsaved()) toast(say("work_restored"));
  if (!continued) await replaceWork(file.text, file.name, file.writable);
  remember({ launched: { run, name: file.name, text: file.text } });
}

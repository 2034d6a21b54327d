// Brief notifications, confirmation dialogs, and lists of faults.

import { ask, faultsOf } from "./api.js";
import { el, fill } from "./dom.js";
import { edit, state } from "./store.js";
import { say } from "./words.js";

let timer;

export function toast(text, bad = false) {
  const box = document.getElementById("toast");
  fill(box, el("div", { class: bad && "bad", onclick: () => fill(box) }, text));
  clearTimeout(timer);
  timer = setTimeout(() => fill(box), 3000 + 60 * text.length);
}

export function complain(error) {
  toast(faultsOf(error).map(sentence).join("\n"), true);
}

/** Edits the text as `edit` does, and shows a refusal as a toast. */
export const tryEdit = (action, details, run) => edit(action, details, run).catch(complain);

/** A fault's text with a capital letter. The server's begin in lower case, to follow a file's name. */
export function sentence({ text }) {
  return text.replace(/^\p{Ll}(?=[\p{Ll}]*[ ,])(?![\p{Ll}]* =)/u, (letter) => letter.toUpperCase());
}

/** Resolves to the key of the button that was pressed, or to "" after Escape. The first is the safe one. */
export async function question(text, keys) {
  const button = (key, index) =>
    el("button", { class: !index && "primary", onclick: () => dialog.close(key) }, say(key));
  const dialog = el("dialog", { "aria-label": text }, el("p", text), el("div.buttons", keys.map(button)));
  document.body.append(dialog);
  dialog.showModal();
  await new Promise((resolve) => (dialog.onclose = resolve));
  dialog.remove();
  return dialog.returnValue;
}

export const errorBox = (fault) => el("p.error", sentence(fault));
export const noticeBox = (notice) => el("p.notice", sentence(notice));

/** Asks the server about the open mechanism. If it is refused, the view's `node` says why, and this gives null. */
export async function askFor(node, question, details = {}) {
  try {
    return await ask(question, { text: state.doc.text, ...details });
  } catch (error) {
    const reasons = faultsOf(error).map((fault) => el("p", sentence(fault)));
    const back = el("a.button", { href: "#mechanism" }, say("back_to_mechanism"));
    fill(node, el("div.refused", { role: "alert" }, reasons, back));
    return null;
  }
}

/** A query about a value, under its field. */
export const doubtBox = (words, ...buttons) =>
  el("div.doubt.notice", { role: "alert" }, el("span", words), buttons);

export const waiting = () => el("p.waiting", say("working"));

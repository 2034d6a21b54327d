// The current mechanism and its undo history. All of it is kept in the browser, so that a reload loses nothing.

import { ask } from "./api.js";

const KEY = "planmaker";
const HISTORY = 200;
const ONE_EDIT_MS = 1500;

/** `doc` is `{ text, name, saved, onDisk }`: `saved` is the text as it was opened or last saved, and
 * `onDisk` says that it is the file named on the command line. */
export const state = { doc: null, past: [], future: [], open: [], sourceOpen: false, ...stored() };

/** Is told each change's cause: `edit`, `source` (typed into the text), `history`, `open` or `saved`. */
let announce = (_cause) => {};
let lastEdit = {};
let queue = Promise.resolve();
let pending = 0;
/** The last edit in the queue, until it is sent. */
let waiting = null;

function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY)) ?? {};
  } catch {
    return {};
  }
}

/** Saves the state in the browser. If its storage is full, the oldest undo steps are dropped. */
export function remember(changes = {}) {
  Object.assign(state, changes);
  for (const kept of [HISTORY, 20, 1]) {
    try {
      const history = { past: state.past.slice(-kept), future: state.future.slice(-kept) };
      return localStorage.setItem(KEY, JSON.stringify({ ...state, ...history }));
    } catch {
      continue;
    }
  }
  addEventListener("beforeunload", warnOfLoss);
}

function warnOfLoss(event) {
  if (isUnsaved()) event.preventDefault();
}

export function onChange(listener) {
  announce = listener;
}

function commit(doc, cause, run = null) {
  const continues = run && lastEdit.run === run && Date.now() - lastEdit.time < ONE_EDIT_MS;
  const past = continues || !state.doc ? state.past : [...state.past.slice(-HISTORY), state.doc];
  lastEdit = { run, time: Date.now() };
  remember({ doc, past, future: [] });
  announce(cause);
}

export function openText(text, name, onDisk) {
  remember({ open: [] });
  commit({ id: crypto.randomUUID(), text, name, saved: text, onDisk }, "open");
}

export function typeText(text) {
  commit({ ...state.doc, text }, "source", "source");
}

/** Asks the server to edit the text. Edits are sent in order. Those with one `run`, such as the keystrokes
 * in one field, make one undo step; and of those that are still waiting, only the latest is sent. */
export function edit(action, details = {}, run = null) {
  if (run && waiting?.run === run) {
    waiting.details = details;
    return waiting.done;
  }
  const request = (waiting = { run, details, done: null });
  pending += 1;
  const done = queue.then(async () => {
    if (waiting === request) waiting = null;
    const { text, id } = state.doc;
    const reply = await ask("edit", { text, action, ...request.details }).finally(() => (pending -= 1));
    const stands = state.doc.text === text && state.doc.id === id;
    if (stands && reply.text !== text) commit({ ...state.doc, text: reply.text }, "edit", run);
    else announce("edit");
  });
  queue = done.catch(() => announce("edit"));
  return (request.done = done);
}

/** The key of the field into which the last change was typed, if it was typed into one. */
export const lastField = () => (lastEdit.run === "source" ? null : (lastEdit.run ?? null));
export const isEditing = () => pending > 0;
export const edited = () => queue;
export const isUnsaved = () => Boolean(state.doc) && state.doc.text !== state.doc.saved;

export function markSaved(text) {
  for (const doc of [state.doc, ...state.past, ...state.future])
    if (doc.id === state.doc.id) doc.saved = text;
  remember();
  announce("saved");
}

async function travel(from, to) {
  await queue;
  if (!state[from].length) return;
  const left = state.doc;
  state[to].push(left);
  lastEdit = {};
  remember({ doc: state[from].pop() });
  announce(left.id === state.doc.id ? "history" : "open");
}

export const undo = () => travel("past", "future");
export const redo = () => travel("future", "past");

// Follow changes made in another tab, so that neither tab overwrites the other's work with an older text.
addEventListener("storage", (event) => {
  const before = state.doc;
  if (event.key !== KEY) return;
  const { doc = before, past = [], future = [] } = stored();
  Object.assign(state, { doc, past, future });
  if (doc?.text !== before?.text) announce(doc.id === before?.id ? "history" : "open");
});

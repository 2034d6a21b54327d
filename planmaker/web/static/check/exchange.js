// Files in and out, for the screens that check: where one is dropped, and one that comes back in a reply.

import { el, icon } from "../common/dom.js";
import { handOver } from "../common/files.js";
import { say } from "../common/words.js";

/** Where files are dropped or picked. `key` names its words, and `key_note` the smaller ones under them. */
export const dropZone = (key, onclick) =>
  el("button.drop", { onclick }, icon("plus"), el("strong", say(key)), el("small", say(`${key}_note`)));

export function unpacked(data, type = "") {
  return new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))], { type });
}

/** Hands over a file that came as `{ name, data }`, with the data in base64. */
export function saveReply({ name, data }) {
  handOver(name, unpacked(data));
}

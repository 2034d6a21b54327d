// The first view: the machines of the course, then small examples, or nothing at all.

import { ask } from "../common/api.js";
import { el, fill, icon } from "../common/dom.js";
import { replaceWork } from "../common/files.js";
import { complain, waiting } from "../common/notify.js";
import { say } from "../common/words.js";
import { thumbnail } from "../drawings/figure.js";

const TITLE = /^title = "(.+)"$/m;

export function galleryView() {
  const [machines, examples] = [el("div.cards.machines", waiting()), el("div.cards")];
  let loading = null;

  /** A machine's files are named by its title, and an example's as the command line names it. */
  async function take(name, isMachine) {
    const { text } = await ask("sample", { name });
    await replaceWork(text, `${(isMachine && TITLE.exec(text)?.[1]) || name}.toml`);
  }

  const card = (picture, title, note, onclick) =>
    el("button.card", { onclick }, picture, el("strong", title), note && el("small", note));

  async function load() {
    const offer = (isMachine) => ({ name, picture, title, formula }) =>
      card(thumbnail(picture), title, !isMachine && formula, () => take(name, isMachine).catch(complain));
    const begin = () => replaceWork("", say("new_file"));
    const blank = card(el("span.blank", icon("plus")), say("from_nothing"), say("from_nothing_note"), begin);
    fill(machines, (await ask("samples", { part: "machines" })).samples.map(offer(true)), blank);
    const { samples } = await ask("samples", { part: "examples" });
    fill(examples, el("h2", samples[0].section), samples.map(offer(false)));
  }

  const welcome = [el("h1", say("welcome")), el("p", say("welcome_note"))];
  const node = el("section.gallery", welcome, machines, examples);
  return { node, show: () => (loading ??= load().catch((error) => ((loading = null), complain(error)))) };
}

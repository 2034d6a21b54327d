// Adding a group: choose its picture, then click the point that it hangs on.

import { ask } from "../common/api.js";
import { el, fill, iconButton, tick } from "../common/dom.js";
import { tryEdit } from "../common/notify.js";
import { edited } from "../common/store.js";
import { say } from "../common/words.js";
import { thumbnail } from "../drawings/figure.js";

const TWO_HINGES = ["RRR", "RPR"];

export function groupChooser(pictures) {
  const node = el("div.adding", { hidden: true });
  let groups, opener;

  function close() {
    if (node.contains(document.activeElement)) opener?.focus();
    node.hidden = true;
    if (pictures.picking) pictures.pick(null);
  }

  function offer(title, contents) {
    fill(node, el("header", el("strong", title), iconButton("close", say("cancel"), close)), contents);
    node.hidden = false;
    node.querySelector(".choices button")?.focus();
  }

  async function open() {
    opener = document.activeElement;
    groups ??= (await ask("groups")).groups;
    // A finished edit closes the chooser, so wait for any pending edit before opening it.
    await edited();
    const card = ({ kind, picture }) => {
      const onclick = () => (kind === "crank" ? add("crank") : askPoint(kind));
      const words = [el("strong", say(`kind_${kind}`)), el("small", say(`about_${kind}`))];
      return el("button.card", { "data-kind": kind, onclick }, thumbnail(picture), words);
    };
    pictures.pick(null);
    offer(say("choose_group"), el("div.choices.kinds", groups.map(card)));
  }

  /** Offers the points that `fits` accepts, both as buttons and on the picture. */
  function offerPoints(title, fits, picked, option = null) {
    const button = ({ name }) => el("button", { onclick: () => picked(name) }, name);
    const points = pictures.shown?.mechanism.points.filter(fits) ?? [];
    pictures.pick({ fits, picked });
    offer(title, el("div.choices.buttons", points.map(button), option));
  }

  function askPoint(kind) {
    let joined = false;
    const title = say(kind === "PRP" ? "choose_carrier" : "choose_point", { kind: say(`kind_${kind}`) });
    const picked = (point) => (joined ? askOther(kind, point) : add("group", { kind, point }));
    const option = TWO_HINGES.includes(kind) && tick(say("join_existing"), false, (on) => (joined = on));
    offerPoints(title, ({ fixed }) => !fixed, picked, option);
  }

  function askOther(kind, point) {
    const picked = (other) => add("group", { kind, point, other });
    offerPoints(say("choose_other"), ({ name }) => name !== point, picked);
  }

  function add(action, details) {
    close();
    tryEdit(action, details);
  }

  addEventListener("keydown", (event) => event.key === "Escape" && close());
  return { node, open, close };
}

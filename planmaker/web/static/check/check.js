// Checking one's own work: a photo, a drawing or a file of answers, or else typed values.
// Each of the two ways is an object `{ side(), desk, body(), show(), marked(reply, faults), turnTo? }`.
// `body` gives the answers to send, with their position; `show` resolves to whether to check them at once.

import { ask, faultsOf, oneAtATime } from "../common/api.js";
import { choices, el, fill, patch, segmented, select } from "../common/dom.js";
import { openFile } from "../common/files.js";
import { askFor, errorBox, waiting } from "../common/notify.js";
import { remember, state } from "../common/store.js";
import { say } from "../common/words.js";
import { bySheet } from "./check_sheet.js";
import { byTyping } from "./check_typed.js";
import { verdict } from "./verdict.js";

export function checkView() {
  const [node, side, desk] = [el("section.split.check"), el("aside.side"), el("div.desk")];
  const result = el("aside.verdict", { hidden: true, "aria-live": "polite", tabindex: 0 });
  let [reply, shownPart, changes, isReady] = [null, 0, 0, false];
  const host = {
    blanks: null,
    /** What has been entered for this mechanism. It is changed in place, and then `changed` is called. */
    get kept() {
      if (state.checking?.id !== state.doc.id)
        state.checking = { id: state.doc.id, way: "sheet", position: "", typed: {}, factors: {}, paper: "" };
      return state.checking;
    },
    /** The position that the user has chosen, if the mechanism still has it. */
    get position() {
      return host.blanks.positions.find((name) => name === host.kept.position);
    },
    changed() {
      changes += 1;
      remember();
      result.classList.add("stale");
      draw();
    },
    draw,
    showPart,
    show: oneAtATime(show),
    run: oneAtATime(run),
  };
  const ways = { sheet: bySheet(host), typed: byTyping(host) };
  const way = () => ways[host.kept.way];

  async function run() {
    if (!isReady) return;
    const before = changes;
    let [answer, faults] = [null, []];
    if (result.hidden) fill(result, waiting());
    result.hidden = false;
    try {
      answer = await ask("check", { text: state.doc.text, ...(await way().body()) });
    } catch (error) {
      faults = faultsOf(error);
    }
    if (before !== changes) return void (result.hidden ||= !reply);
    reply = answer;
    result.classList.remove("stale");
    fill(result, faults.map(errorBox));
    way().marked(reply, faults);
    if (reply && shownPart === null) {
      shownPart = reply.parts.find((part) => part.mistakes.length)?.index ?? 0;
      way().turnTo?.(shownPart, false);
    }
    showPart(shownPart);
    draw();
  }

  /** Shows the answers of one of the sheet's positions, by its index in the reply. */
  function showPart(index) {
    if (!reply) return;
    shownPart = index < reply.parts.length ? index : 0;
    const choose = (chosen) => (showPart(chosen), way().turnTo(chosen, true));
    fill(result, verdict(reply, shownPart, choose));
  }

  function draw() {
    const { kept, blanks } = host;
    const choose = (key) => (value) => ((kept[key] = value), remember(), host.show());
    const options = choices(Object.keys(ways), (value) => say(`way_${value}`));
    const { positions } = blanks;
    const [listed, chosen] =
      kept.way === "sheet" ? [["", ...positions], host.position ?? ""] : [positions, blanks.position];
    const named = choices(listed, (name) => name || say("every_position"));
    const list = select(say("position"), named, chosen, choose("position"), "position");
    patch(side, [
      segmented(options, kept.way, choose("way")),
      positions.length > 0 && el("div.tools", list),
      way().side(),
    ]);
  }

  async function show() {
    changes += 1;
    [reply, shownPart, result.hidden, isReady] = [null, null, true, false];
    const blanks = await askFor(node, "blanks", { position: host.kept.position });
    if (!blanks) return;
    host.blanks = blanks;
    if (!node.contains(side)) fill(node, side, desk, result);
    fill(desk, way().desk);
    draw();
    const checksAtOnce = await way().show();
    isReady = true;
    draw();
    if (checksAtOnce) host.run();
  }

  /** Takes a dropped file. A mechanism file is opened as in any other view; answers have no links. */
  async function drop(file) {
    if (/\.(toml|txt)$/i.test(file.name) && /^\s*\[link\b/m.test(await file.text())) return openFile(file);
    host.kept.way = "sheet";
    await ways.sheet.take(file);
  }

  return { node, show: host.show, drop };
}

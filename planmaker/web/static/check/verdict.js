// The checker's verdict: one summary of the sheet, its mistakes in words, and then one position's answers.

import { el, headedTable, phrase } from "../common/dom.js";
import { noticeBox, sentence } from "../common/notify.js";
import { say } from "../common/words.js";

const SIGNS = { right: "✓", wrong: "✗", carried: "↳" };

export function mistakeBox({ cause, title, words }, prefix = "") {
  const heading = el("h3", prefix, sentence({ text: title }));
  return el("div.mistake", { "data-cause": cause }, heading, el("p", phrase(words)));
}

/** An answer's row. The first of a plan has a heading over it, and a wrong point its error under it. */
function answerRows({ key, plan, point, label, unit, given, expected, difference, verdict }, index, items) {
  const meaning = say(`verdict_${verdict}`);
  const sign = el("td", { title: meaning, "aria-label": meaning }, SIGNS[verdict]);
  const cells = [[phrase(label), el("small", ", ", unit)], given, expected].map((cell) => el("td", cell));
  const error = point && verdict === "wrong" && difference;
  return [
    plan !== items[index - 1]?.plan &&
      el("tr", el("th", { colspan: 4 }, say(`part_${plan === "force" ? "forces" : plan}`))),
    el("tr", { class: verdict, "data-item": key }, sign, cells),
    error && el("tr.wrong.difference", el("td"), el("td", { colspan: 3 }, el("small", error))),
  ];
}

function answersTable(items) {
  return [
    headedTable(["", "", say("yours"), say("exact")], items.map(answerRows)),
    items.some((item) => item.point) && el("p.note", say("vectors_are")),
    items.some((item) => item.verdict === "carried") &&
      el("p.note", `${SIGNS.carried} ${say("verdict_carried")}`),
  ];
}

/** `shown` is the index of the part whose answers are listed, and `choose(index)` asks for another's. */
export function verdict({ parts, notices, caveats }, shown, choose) {
  const part = parts.find(({ index }) => index === shown);
  const isSeries = parts.length > 1;
  if (parts.every(({ items }) => !items.length)) return notices.map(noticeBox);
  const mistakes = parts.flatMap(({ name, mistakes }) =>
    mistakes.map((mistake, index) =>
      mistakeBox(mistake, `${isSeries ? say("in_position", { name }) : ""}${index + 1}. `),
    ),
  );
  const chip = ({ index, name, status }) => {
    const attributes = { class: status, title: say(`position_${status}`), "aria-pressed": index === shown };
    return el("button", { ...attributes, onclick: () => choose(index) }, name);
  };
  const clean = caveats.length ? el("h2.partial", say("right_so_far")) : el("h2.right", say("all_right"));
  const wrong = parts.filter(({ status }) => status === "wrong").length;
  return [
    wrong ? el("h2.wrong", say("mistakes_found", { count: mistakes.length })) : clean,
    isSeries
      ? [el("p", say("positions_checked", { count: parts.length, wrong })), el("div.chips", parts.map(chip))]
      : el("p.note", part.position),
    mistakes,
    [...caveats.map((text) => ({ text })), ...notices].map(noticeBox),
    isSeries && el("h3", part.position),
    part.notices.map(noticeBox),
    part.items.length > 0 && answersTable(part.items),
  ];
}

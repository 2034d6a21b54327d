// The checker's verdict: one summary of the sheet, its mistakes in words, and then one position's answers.

import { el, phrase } from "../common/dom.js";
import { noticeBox, sentence } from "../common/notify.js";
import { say } from "../common/words.js";

const SIGNS = { right: "✓", wrong: "✗", carried: "↳" };

export function mistakeBox({ cause, title, words }, prefix = "") {
  const heading = el("h3", {}, prefix, sentence({ text: title }));
  return el("div.mistake", { "data-cause": cause }, heading, el("p", {}, phrase(words)));
}

function answersTable(items) {
  const line = (item, index) => [
    item.plan !== items[index - 1]?.plan &&
      el("tr", {}, el("th", { colspan: 4 }, say(`part_${item.plan === "force" ? "forces" : item.plan}`))),
    el(
      "tr",
      { class: item.verdict, "data-item": item.key },
      el(
        "td",
        { title: say(`verdict_${item.verdict}`), "aria-label": say(`verdict_${item.verdict}`) },
        SIGNS[item.verdict],
      ),
      el("td", {}, phrase(item.label), el("small", {}, ", ", item.unit)),
      el("td", {}, item.given),
      el("td", {}, item.expected),
    ),
    item.point &&
      item.verdict === "wrong" &&
      item.difference &&
      el("tr.wrong.difference", {}, el("td"), el("td", { colspan: 3 }, el("small", {}, item.difference))),
  ];
  const head = ["", "", say("yours"), say("exact")].map((words) => el("th", {}, words));
  return [
    el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, items.map(line))),
    items.some((item) => item.point) && el("p.note", {}, say("vectors_are")),
    items.some((item) => item.verdict === "carried") &&
      el("p.note", {}, `${SIGNS.carried} ${say("verdict_carried")}`),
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
  const chip = ({ index, name, status }) =>
    el(
      "button",
      {
        class: status,
        title: say(`position_${status}`),
        "aria-pressed": index === shown,
        onclick: () => choose(index),
      },
      name,
    );
  const clean = say(caveats.length ? "right_so_far" : "all_right");
  const wrong = parts.filter(({ status }) => status === "wrong").length;
  return [
    el(
      "h2",
      { class: wrong ? "wrong" : caveats.length ? "partial" : "right" },
      wrong ? say("mistakes_found", { count: mistakes.length }) : clean,
    ),
    isSeries
      ? [
          el("p", {}, say("positions_checked", { count: parts.length, wrong })),
          el("div.chips", {}, parts.map(chip)),
        ]
      : el("p.note", {}, part.position),
    mistakes,
    [...caveats.map((text) => ({ text })), ...notices].map(noticeBox),
    isSeries && el("h3", {}, part.position),
    part.notices.map(noticeBox),
    part.items.length > 0 && answersTable(part.items),
  ];
}

// The construction step by step: the figure grows one line at a time beside the note's words.

import { oneAtATime } from "../common/api.js";
import { choices, el, fill, icon, patch, phrase, segmented, select, stepButton, svg } from "../common/dom.js";
import { askFor, waiting } from "../common/notify.js";
import { remember, state } from "../common/store.js";
import { say } from "../common/words.js";
import { Figure } from "../drawings/figure.js";
import { Pointing } from "../drawings/pointing.js";

/** The remarks under a drawing. They describe the finished figure, so they are hidden until its last step. */
function remarksOf(figure) {
  const marks = [...figure.drawing.querySelectorAll(".ink > *")];
  const boxOf = (mark) => mark.getBoundingClientRect();
  const bottom = Math.max(...marks.filter((mark) => mark.dataset.step).map((mark) => boxOf(mark).bottom));
  const below = ({ y, height }) => y + height / 2 > bottom;
  return marks.filter((mark) => !mark.dataset.step && !mark.dataset.name && below(boxOf(mark)));
}

// The shares of the available area that are tried for the figure under construction.
const SHARES = [0.5, 0.58, 0.66];
const AMPLE_PX_A_MM = 3.6;

/** Lays two figures out in a row or a column, whichever shows them larger. The size of `drawn` weighs double. */
function arrange(desk, beside, drawn) {
  const zoom = (figure, axis, share) => {
    const room = [desk.clientWidth, desk.clientHeight];
    room[axis] *= share;
    return Math.min(room[0] / figure.wanted[2], room[1] / figure.wanted[3], AMPLE_PX_A_MM);
  };
  const ways = [0, 1].flatMap((axis) => SHARES.map((share) => ({ axis, share })));
  const worth = ({ axis, share }) => zoom(beside, axis, 1 - share) * zoom(drawn, axis, share) ** 2;
  const both = beside.wanted && drawn.wanted;
  const { axis, share } = both ? ways.reduce((best, way) => (worth(way) > worth(best) ? way : best)) : ways[0];
  desk.style.flexDirection = axis ? "column" : "row";
  beside.node.style.flexGrow = 100 * (1 - share);
  drawn.node.style.flexGrow = 100 * share;
}

/** Keeps each formula on one line with its brackets and punctuation, which a browser might break off. */
function keepWithPunctuation(formula) {
  const [before, after] = [formula.previousSibling, formula.nextSibling];
  const opening = before instanceof Text && before.splitText(before.data.search(/[(«[]*$/));
  if (after instanceof Text) after.splitText(after.data.search(/[^)»\].,;:]|$/));
  const whole = el("span.symbol");
  formula.replaceWith(whole);
  fill(whole, opening, formula, after instanceof Text && after);
}

export function stepsView() {
  const node = el("section.split.steps");
  const [tools, list, buttons] = [el("div.tools"), el("div.chips"), el("div.buttons")];
  const [words, strokes] = [el("div.words"), el("ol.strokes")];
  const story = el("div.story", { "aria-live": "polite", tabindex: 0 }, strokes, words);
  const side = el("aside.side", tools, list, story, buttons);
  const beside = new Figure("mechanism", say("plan_mechanism"));
  const drawn = new Figure("plan", say("construction"), 6);
  const pointing = new Pointing([beside, drawn]);
  const desk = el("div.desk.pair", beside.node, drawn.node, pointing.tip);
  let reply;
  /** All that "next" goes through, as `[step, stroke]`: a step has one for each line that it draws. */
  let beats = [];
  let shown = null;
  let remarks = [];

  const where = () =>
    state.steps?.id === state.doc.id ? state.steps : { id: state.doc.id, part: "velocity", beat: 0 };
  const turnTo = (changes) => (remember({ steps: { ...where(), beat: 0, ...changes } }), show());

  /** Goes to a step. An index past either end moves to the previous or the next part of the construction. */
  function go(beat) {
    if (beat >= 0 && beat < beats.length) return (remember({ steps: { ...where(), beat } }), draw());
    const part = reply.parts[reply.parts.indexOf(reply.part) + (beat < 0 ? -1 : 1)];
    if (part) turnTo({ part, beat: beat < 0 ? Number.MAX_SAFE_INTEGER : 0 });
  }

  function drawFigures(step, stroke) {
    for (const [key, figure] of Object.entries({ beside, drawn })) {
      figure.node.hidden = step[key] === null;
      if (shown?.[key] !== step[key]) figure.show(reply.figures[step[key]]);
    }
    arrange(desk, beside, drawn);
    if (shown?.drawn !== step.drawn) remarks = remarksOf(drawn);
    const done = step.strokes.slice(0, stroke + 1);
    const whole = done.length === step.strokes.length;
    const names = done.flatMap((each) => each.names);
    for (const mark of drawn.drawing.querySelectorAll("[data-step]")) {
      const index = Number(mark.dataset.step);
      const now = index === step.index && (whole || names.includes(mark.dataset.name));
      mark.classList.toggle("now", now);
      mark.classList.toggle("later", index >= step.index && !now);
    }
    const current = [step.name, ...(done.at(-1)?.names ?? [])];
    for (const mark of beside.drawing.querySelectorAll("[data-link], [data-name]")) {
      const { link, name } = mark.dataset;
      mark.classList.toggle("now", name ? current.includes(name) : step.links.includes(Number(link)));
    }
    const isFinished = whole && reply.steps.findLast((each) => each.drawn === step.drawn) === step;
    for (const mark of remarks) mark.classList.toggle("later", !isFinished);
    const ray = ({ ray: [[x1, y1], [x2, y2]] }) => svg("line.ray", { x1, y1, x2, y2 });
    fill(drawn.over, done.filter((each) => each.ray).map(ray));
  }

  function draw() {
    const beat = where().beat;
    const [number, stroke] = beats[beat];
    const step = reply.steps[number];
    const first = (index) => beats.findIndex(([each]) => each === index);
    const chip = ({ group, title }, index) => {
      const attributes = { class: index < number && "done", tabindex: index === number ? 0 : -1 };
      const onclick = () => go(first(index));
      const button = stepButton(index === number, { ...attributes, onclick }, phrase(title));
      return el("span", group !== reply.steps[index - 1]?.group && el("small", group), button);
    };
    const line = (each, index) => {
      const look = index === stroke ? "now" : index > stroke && "later";
      return el("li", { class: look, onclick: () => go(first(number) + index) }, phrase(each.words));
    };
    const back = { onclick: () => go(beat - 1), disabled: !beat && reply.part === reply.parts[0] };
    const isLast = reply.part === reply.parts.at(-1) && beat === beats.length - 1;
    const forward = { onclick: () => go(beat + 1), disabled: isLast };
    const parts = choices(reply.parts, (value) => say(`part_${value}`));
    patch(tools, [
      segmented(parts, reply.part, (part) => turnTo({ part })),
      reply.positions.length > 1 &&
        select(say("position"), choices(reply.positions), reply.position, (position) => turnTo({ position })),
    ]);
    patch(list, reply.steps.map(chip));
    patch(strokes, step.strokes.map(line));
    patch(buttons, [
      el("button", { ...back, title: "←" }, icon("back"), say("previous")),
      el("small", say("step_of", { number: number + 1, count: reply.steps.length })),
      el("button.primary", { ...forward, title: "→" }, say("next"), icon("forward")),
    ]);
    if (shown !== step) {
      // The note's own markup, in which the server has escaped all text.
      words.innerHTML = step.html;
      words.querySelectorAll("p > math").forEach(keepWithPunctuation);
      story.scrollTop = 0;
    }
    list.querySelector("[aria-current]").scrollIntoView({ block: "nearest" });
    drawFigures(step, stroke);
    shown = step;
  }

  const show = oneAtATime(async () => {
    if (!node.contains(side)) fill(node, waiting());
    desk.ariaBusy = true;
    reply = await askFor(node, "steps", where());
    if (!reply) return;
    desk.ariaBusy = false;
    if (!node.contains(side)) fill(node, side, desk);
    beats = reply.steps.flatMap((step, number) =>
      (step.strokes.length ? step.strokes : [0]).map((_, stroke) => [number, stroke]),
    );
    remember({ steps: { ...where(), beat: Math.min(where().beat, beats.length - 1) } });
    pointing.readings = reply.readings;
    shown = null;
    draw();
  });

  addEventListener("keydown", (event) => {
    const isReady = node.isConnected && reply && desk.ariaBusy !== "true";
    if (!isReady || event.altKey || event.target instanceof HTMLSelectElement) return;
    const { beat } = where();
    const wanted = { ArrowRight: beat + 1, ArrowLeft: beat - 1, Home: 0, End: beats.length - 1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    go(wanted);
  });

  return { node, show };
}

// The construction step by step: the figure grows one line at a time beside the note's words.

import { ask, oneAtATime } from "./api.js";
import { el, fill, icon, patch, phrase, segmented, select, svg } from "./dom.js";
import { Figure } from "./figure.js";
import { refused, waiting } from "./notify.js";
import { Pointing } from "./pointing.js";
import { remember, state } from "./store.js";
import { say } from "./words.js";

/** What belongs to no step and is not the heading: it speaks of the finished figure, and waits for it. */
function remarksOf(figure) {
  const marks = [...figure.drawing.querySelectorAll(".ink > *")];
  const top = Math.min(...marks.filter((mark) => mark.dataset.step).map((mark) => mark.getBBox().y));
  return marks.filter(
    (mark) => !mark.dataset.step && !mark.dataset.name && mark.getBBox().y + mark.getBBox().height > top,
  );
}

/** Side by side or one over the other, whichever shows them larger, with room in proportion to their sizes. */
function arrange(desk, figures) {
  const room = [desk.clientWidth, desk.clientHeight];
  const sizes = (axis) => figures.map((figure) => figure.wanted[2 + axis]);
  const zoom = (axis) =>
    Math.min(
      room[axis] / sizes(axis).reduce((a, b) => a + b, 0),
      room[1 - axis] / Math.max(...sizes(1 - axis)),
    );
  const axis = zoom(0) >= zoom(1) ? 0 : 1;
  desk.style.flexDirection = axis ? "column" : "row";
  figures.forEach((figure, index) => (figure.node.style.flexGrow = sizes(axis)[index]));
}

export function stepsView() {
  const node = el("section.split.steps");
  const [tools, list, words, strokes, buttons] = [
    "div.tools",
    "div.chips",
    "div.words",
    "ol.strokes",
    "div.buttons",
  ].map((tag) => el(tag));
  const story = el("div.story", { "aria-live": "polite", tabindex: 0 }, strokes, words);
  const side = el("aside.side", {}, tools, list, story, buttons);
  const beside = new Figure("mechanism", say("plan_mechanism"));
  const drawn = new Figure("plan", say("construction"), 6);
  const pointing = new Pointing([beside, drawn]);
  const desk = el("div.desk.pair", {}, beside.node, drawn.node, pointing.tip);
  let reply;
  let beats = [];
  let shown = null;
  let remarks = [];

  const where = () =>
    state.steps?.id === state.doc.id ? state.steps : { id: state.doc.id, part: "velocity", beat: 0 };
  const turnTo = (changes) => (remember({ steps: { ...where(), beat: 0, ...changes } }), show());

  /** Past either end lies the neighbouring part. */
  function go(beat) {
    if (beat >= 0 && beat < beats.length) return (remember({ steps: { ...where(), beat } }), draw());
    const part = reply.parts[reply.parts.indexOf(reply.part) + (beat < 0 ? -1 : 1)];
    if (part) turnTo({ part, beat: beat < 0 ? Number.MAX_SAFE_INTEGER : 0 });
  }

  function drawFigures(step, stroke) {
    for (const [figure, key] of [
      [beside, "beside"],
      [drawn, "drawn"],
    ]) {
      figure.node.hidden = step[key] === null;
      if (shown?.[key] !== step[key]) figure.show(reply.figures[step[key]]);
    }
    arrange(
      desk,
      [beside, drawn].filter((figure) => !figure.node.hidden),
    );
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
    for (const mark of beside.drawing.querySelectorAll("[data-link], [data-name]")) {
      const { link, name } = mark.dataset;
      mark.classList.toggle(
        "now",
        name ? [step.name, ...(done.at(-1)?.names ?? [])].includes(name) : step.links.includes(Number(link)),
      );
    }
    for (const mark of remarks)
      mark.classList.toggle(
        "later",
        !whole || reply.steps.findLast((each) => each.drawn === step.drawn) !== step,
      );
    const ray = ({ ray: [[x1, y1], [x2, y2]] }) => svg("line.ray", { x1, y1, x2, y2 });
    fill(drawn.over, done.filter((each) => each.ray).map(ray));
  }

  function draw() {
    const beat = where().beat;
    const [number, stroke] = beats[beat];
    const step = reply.steps[number];
    const first = (index) => beats.findIndex(([each]) => each === index);
    const chip = (each, index) => [
      each.group !== reply.steps[index - 1]?.group && el("small", {}, each.group),
      el(
        "button",
        {
          "aria-current": index === number ? "step" : null,
          class: index < number && "done",
          tabindex: index === number ? 0 : -1,
          onclick: () => go(first(index)),
        },
        phrase(each.title),
      ),
    ];
    const line = (each, index) =>
      el(
        "li",
        {
          class: index === stroke ? "now" : index > stroke && "later",
          onclick: () => go(first(number) + index),
        },
        phrase(each.words),
      );
    const last = reply.part === reply.parts.at(-1) && beat === beats.length - 1;
    const positions = reply.positions.map((value) => ({ value, label: value }));
    patch(tools, [
      segmented(
        reply.parts.map((value) => ({ value, label: say(`part_${value}`) })),
        reply.part,
        (part) => turnTo({ part }),
      ),
      positions.length > 1 &&
        select(say("position"), positions, reply.position, (position) => turnTo({ position })),
    ]);
    patch(list, reply.steps.map(chip));
    patch(strokes, step.strokes.map(line));
    patch(buttons, [
      el(
        "button",
        { onclick: () => go(beat - 1), disabled: !beat && reply.part === reply.parts[0], title: "←" },
        icon("back"),
        say("previous"),
      ),
      el("small", {}, say("step_of", { number: number + 1, count: reply.steps.length })),
      el(
        "button.primary",
        { onclick: () => go(beat + 1), disabled: last, title: "→" },
        say("next"),
        icon("forward"),
      ),
    ]);
    if (shown !== step) {
      // The note's own markup, in which the server has escaped all text.
      words.innerHTML = step.html;
      story.scrollTop = 0;
    }
    list.querySelector("[aria-current]").scrollIntoView({ block: "nearest" });
    drawFigures(step, stroke);
    shown = step;
  }

  const show = oneAtATime(async () => {
    if (!node.contains(side)) fill(node, waiting());
    desk.ariaBusy = true;
    try {
      reply = await ask("steps", { text: state.doc.text, ...where() });
    } catch (error) {
      reply = null;
      return fill(node, refused(error));
    }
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
    if (
      !node.isConnected ||
      !reply ||
      desk.ariaBusy === "true" ||
      event.altKey ||
      event.target.matches("select")
    )
      return;
    const { beat } = where();
    const wanted = { ArrowRight: beat + 1, ArrowLeft: beat - 1, Home: 0, End: beats.length - 1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    go(wanted);
  });

  return { node, show };
}

// Graphs and a table of one point's or link's motion over the turn.

import { oneAtATime } from "../common/api.js";
import { choices, el, fill, headedTable, patch, phrase, select } from "../common/dom.js";
import { askFor, toast } from "../common/notify.js";
import { remember, state } from "../common/store.js";
import { say } from "../common/words.js";
import { chart, nearestIndex } from "./chart.js";

const ROWS = [6, 8, 12, 24, 36, 72, 360];

export function graphsView() {
  const node = el("section.graphs");
  const [tools, charts, table] = [el("div.tools"), el("div.charts"), el("div.table", { tabindex: 0 })];
  let reply;
  let drawn = [];
  let index = 0;
  let drawnFor = null;

  function columns() {
    const { axis, charts, stops } = reply;
    const texts = axis.values.map((_, sample) => nameOf(sample));
    const names = { symbol: [[say("position_number"), "", ""]], unit: [], texts };
    const curves = charts.flatMap(({ curves, unit }) => curves.map((curve) => ({ ...curve, unit })));
    return stops.length ? [names, axis, ...curves] : [axis, ...curves];
  }
  /** The steps of the table; 0 stands for the sheets' numbered positions. */
  const count = () => state.tableSteps || (reply.stops.length ? 0 : 12);
  const nameOf = (sample) => reply.stops.find((stop) => stop.index === sample)?.name ?? "";
  const rows = () => {
    if (!count()) return reply.stops.map((stop) => stop.index);
    const stride = (reply.even.length - 1) / count();
    return reply.even.filter((_, step) => step % stride === 0);
  };

  function point(sample) {
    index = sample;
    for (const each of drawn) each.point(index);
    for (const row of table.querySelectorAll("tbody tr"))
      row.classList.toggle("current", Number(row.dataset.row) === index);
    drawTools();
  }

  function copy() {
    const words = (spans) => spans.map(([text, sub, sup]) => text + sup + sub).join("");
    const lines = [
      columns().map(({ symbol, unit }) => [symbol, unit].map(words).filter(Boolean).join(", ")),
      ...rows().map((row) => columns().map(({ texts }) => texts[row].replace("−", "-"))),
    ];
    const text = lines.map((cells) => cells.join("\t")).join("\n");
    navigator.clipboard.writeText(text).then(
      () => toast(say("copied")),
      () => toast(say("not_copied"), true),
    );
  }

  function drawTools() {
    const { axis } = reply;
    const range = { type: "range", max: axis.values.length - 1, "aria-label": say("position_of_drive") };
    const gap = axis.unit[0][0] !== "°" && " ";
    const counts = choices(ROWS);
    if (reply.stops.length) counts.unshift({ value: 0, label: say("as_on_sheets") });
    const value = [phrase(axis.symbol), " = ", axis.texts[index], gap, phrase(axis.unit)];
    const name = nameOf(index) && ` · ${say("numbered_position", { name: nameOf(index) })}`;
    const chooseSteps = (steps) => (remember({ tableSteps: Number(steps) }), drawTable());
    const controls = [
      select(say("graph_of"), reply.subjects, reply.subject, (subject) => (remember({ subject }), show())),
      el("input", { ...range, value: index, oninput: ({ target }) => point(Number(target.value)) }),
      el("output", { title: say("from_first") }, value, name),
      select(say("table_rows"), counts, count(), chooseSteps),
      el("button", { onclick: copy }, say("copy_table")),
    ];
    patch(tools, controls, true);
  }

  function drawTable() {
    const shown = columns();
    const headings = shown.map(({ symbol, unit }) => [phrase(symbol), el("small", phrase(unit))]);
    const cells = (row) => shown.map(({ texts }) => el("td", texts[row]));
    const line = (row) => el("tr", { "data-row": row, onpointerenter: () => point(row) }, cells(row));
    fill(table, headedTable(headings, rows().map(line)));
  }

  const show = oneAtATime(async () => {
    reply = await askFor(node, "graphs", { subject: state.subject });
    if (!reply) return;
    if (!node.contains(tools)) fill(node, tools, charts, table);
    drawn = reply.charts.map((each) => chart(each, reply, point));
    fill(charts, drawn.map((each) => each.node));
    drawTable();
    point(drawnFor === state.doc.text ? index : nearestIndex(reply.axis.values, reply.stated));
    drawnFor = state.doc.text;
  });

  return { node, show };
}

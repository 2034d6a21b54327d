// Starts the page: the language, the top bar, the views and the keys that work everywhere.

import { checkView } from "./check/check.js";
import { teacherView } from "./check/teacher.js";
import { ask } from "./common/api.js";
import { el, iconButton, patch } from "./common/dom.js";
import { firstView, openFile, pickFile, save, takeLaunched } from "./common/files.js";
import { edited, isUnsaved, onChange, redo, remember, state, undo } from "./common/store.js";
import { language, say, useLanguage } from "./common/words.js";
import { editorView } from "./editor/editor.js";
import { assignmentView } from "./views/assignment.js";
import { downloadsView } from "./views/downloads.js";
import { galleryView } from "./views/gallery.js";
import { graphsView } from "./views/graphs.js";
import { stepsView } from "./views/steps.js";

// A view is `{ node, show(cause), hide?, drop?(file, transfer) }`, and is made when it is first needed.
const MAKERS = {
  gallery: galleryView,
  assignment: assignmentView,
  mechanism: editorView,
  steps: stepsView,
  graphs: graphsView,
  check: checkView,
  downloads: downloadsView,
  teacher: teacherView,
};
const views = {};
let current = null;

const open = () => pickFile(".toml,.txt", openFile);

function drawBar() {
  const tab = (name) => {
    const href = state.doc || name === "gallery" ? `#${name}` : null;
    return el("a", { href, "aria-current": name === current ? "page" : null }, say(`view_${name}`));
  };
  const other = language === "ru" ? "en" : "ru";
  const speak = async () => {
    await edited();
    remember({ language: other });
    location.reload();
  };
  const unsaved = isUnsaved() && "unsaved";
  patch(document.getElementById("bar"), [
    el("span.brand", el("img", { src: "/static/icon.svg", alt: "" }), "planmaker"),
    el("nav", Object.keys(MAKERS).map(tab)),
    el("span.file", { title: unsaved && say("unsaved"), class: unsaved }, state.doc?.name),
    iconButton("undo", say("undo"), undo, { disabled: !state.past.length }),
    iconButton("redo", say("redo"), redo, { disabled: !state.future.length }),
    el("button.quiet", { onclick: open, title: "Ctrl+O" }, say("open")),
    el("button.quiet", { onclick: save, title: "Ctrl+S", disabled: !state.doc }, say("save")),
    el("a.button.quiet", { href: "/manual/", target: "_blank" }, say("manual")),
    el("button.quiet", { onclick: speak, lang: other }, say(`language_${other}`)),
  ]);
  document.title = state.doc ? `${state.doc.name} — planmaker` : "planmaker";
}

function route(cause = "shown") {
  const asked = location.hash.slice(1);
  const name = !state.doc ? "gallery" : Object.hasOwn(MAKERS, asked) ? asked : firstView(state.doc.text);
  if (name !== current) {
    views[current]?.hide?.();
    current = name;
    views[name] ??= MAKERS[name]();
    document.getElementById("views").replaceChildren(views[name].node);
    cause = "shown";
  }
  if (cause !== "saved") views[name].show(cause);
  drawBar();
}

// Shortcuts go by the key's place, not its letter, so that they work in the Russian layout too.
function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog")) return;
  const history = ["check", "teacher"].includes(current) ? {} : { KeyZ: event.shiftKey ? redo : undo, KeyY: redo };
  const action = { KeyS: save, KeyO: open, ...history }[event.code];
  if (!action) return;
  event.preventDefault();
  action();
}

function drop(event) {
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  const isWork = /\.(dxf|jpe?g|png|webp|bmp|pdf)$/i.test(file.name);
  if (state.doc && isWork && current !== "teacher") location.hash = "check";
  route();
  if (views[current].drop) views[current].drop(file, event.dataTransfer);
  else openFile(file);
}

const start = await ask("start");
const isNewRun = start.run !== state.run;
const spoken = start.insists && isNewRun ? start.language : (state.language ?? start.language);
remember({ run: start.run, language: spoken });
useLanguage(spoken, await ask("words", {}, spoken));

onChange(route);
addEventListener("hashchange", () => route());
addEventListener("keydown", shortcut);
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", drop);
if (!start.file || state.doc) route();
await takeLaunched(start);
route();

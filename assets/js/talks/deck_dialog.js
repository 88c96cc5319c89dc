// The Present button and its dialog: add scenes, order them, save the deck and start the talk.

import { route as currentRoute } from "../core/address.js";
import { limits } from "../core/constants.js";
import { button, download as downloadFile, fileName, h, icon, putKeepingFocus, svg } from "../core/dom.js";
import { format } from "../core/format.js";
import { icons } from "../core/icons.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { widget } from "../core/widgets.js";
import { field } from "../controls/fields.js";
import { dialog as openDialog, notifyError } from "../controls/overlays.js";
import { fit } from "../views/scene.js";
import { openFiles } from "../files/open.js";
import { panels } from "../share/panels.js";
import { states } from "../share/state.js";
import { deck } from "./deck.js";
import { playReadyTalk, readyTalk } from "./given_talk.js";
import { presenter } from "./presenter.js";
import { printDeck } from "./printing.js";

Object.assign(icons, {
  print: "M7 8V3h10v5M7 17H4V8h16v9h-3M7 13h10v8H7z",
  present: "M3 4h18v12H3zM12 16v4M8 20h8",
  up: "M5 15l7-7 7 7",
  down: "M5 9l7 7 7-7",
  camera: "M3 8h4l2-3h6l2 3h4v11H3zM12 10a3 3 0 1 0 .01 0z",
});

const MOST_DRAWN_EDGES = 1500;
let shown = null;

const scenes = () => deck.get().scenes;
const replace = (index, scene) => deck.change({ scenes: scenes().with(index, scene) });

function thumbnail({ nodes, edges }) {
  const { zoom, x, y } = fit(nodes, 72, 44, 5);
  const places = new Map(nodes.map((node) => [node.id, `${(node.x ?? 0) * zoom + x} ${(node.y ?? 0) * zoom + y}`]));
  const lines = edges
    .slice(0, MOST_DRAWN_EDGES)
    .map(({ source, target }) => `M${places.get(source)}L${places.get(target)}`);
  const dots = nodes.length <= 40 ? [...places.values()].map((place) => `M${place}h0`) : [];
  const paths = [svg("path", { d: lines.join("") }), svg("path", { d: dots.join(""), "stroke-width": 4.5 })];
  return svg("svg", { viewBox: "0 0 72 44", "aria-hidden": true }, paths);
}

function summary({ network, route, options, panels }) {
  const page = states.pages().find((other) => other.route === route)?.name;
  const winding =
    options.winding?.length && `winding ${format.shorten(options.winding.map((u) => format.signed(u)).join(", "), 24)}`;
  return [page, network.name, winding, panels && `only ${panels.join(", ")}`].filter(Boolean).join(" · ");
}

function row(scene, index, list, close) {
  const number = index + 1;
  const act = (name, label, icon, action, disabled = false) =>
    button(label, action, { icon, iconOnly: true, disabled, "data-focus": `${name}-${index}` });
  const move = (name, to) => () => {
    deck.change({ scenes: scenes().toSpliced(index, 1).toSpliced(to, 0, scenes()[index]) });
    list.children[to]
      .querySelector(
        `[data-focus^="${name}"]:enabled, [data-focus^="show"]:not(:has(~ * [data-focus^="${name}"]:enabled))`,
      )
      .focus();
  };
  const attributes = {
    maxlength: limits.MAX_CAPTION_LENGTH,
    placeholder: "No caption",
    "data-focus": `caption-${index}`,
  };
  const caption = field(
    `Caption of scene ${number}`,
    scene.caption,
    (text) => replace(index, { ...scenes()[index], caption: text }),
    attributes,
  );
  const retake = () => {
    const { caption: words, route, panels, controls } = scenes()[index];
    const samePage = route === currentRoute();
    replace(index, { ...deck.scene(words, samePage ? panels : null), ...(samePage && controls && { controls }) });
  };
  const show = () => {
    close();
    states.open(scene, `scene ${number}`);
  };
  return h(
    "li",
    null,
    h(
      "button",
      {
        type: "button",
        class: "scene-picture",
        title: "Open it to work on it",
        "aria-label": `Open scene ${number}`,
        "data-focus": `show-${index}`,
        onclick: show,
      },
      h("b", null, number),
      thumbnail(scene.network),
    ),
    h("div", { class: "scene-words" }, caption, h("span", { class: "caption" }, summary(scene))),
    h(
      "div",
      { class: "scene-tools" },
      act("play", `Present from scene ${number}`, "play", () => (close(), presenter.start(index))),
      act("up", `Move scene ${number} up`, "up", move("up", index - 1), index === 0),
      act("down", `Move scene ${number} down`, "down", move("down", index + 1), number === scenes().length),
      act("retake", `Replace scene ${number} with the present view`, "camera", retake),
      act("delete", `Delete scene ${number}`, "trash", () => deck.change({ scenes: scenes().toSpliced(index, 1) })),
    ),
  );
}

function adder(list, say) {
  const caption = h("input", {
    type: "text",
    maxlength: limits.MAX_CAPTION_LENGTH,
    placeholder: "A caption for what is on the screen now",
    "aria-label": "Caption of the new scene",
    autofocus: true,
  });
  const picker = panels.picker("Show only these panels; with none ticked, the whole page");
  const onsubmit = (event) => {
    event.preventDefault();
    try {
      deck.change({ scenes: [...scenes(), deck.scene(caption.value.trim(), picker.chosen())] });
      caption.value = "";
      list.lastChild.scrollIntoView({ block: "nearest" });
    } catch (error) {
      say(error.message);
    }
  };
  const add = h("button", { type: "submit" }, icon("add"), "Add as a scene");
  return h("form", { class: "scene-adder", onsubmit }, h("div", { class: "share-row" }, caption, add), picker);
}

export const showDeck = (remark = "") => {
  shown?.close();
  const list = h("ol", { class: "scenes" });
  const message = h("p", { class: "callout", role: "status" });
  const say = (text) => Object.assign(message, { textContent: text, hidden: !text });
  const play = () => playReadyTalk().then(() => (dialog.close(), presenter.fillScreen()), (error) => say(error.message));
  const copy = () => readyTalk().then(({ title, scenes }) => deck.change({ title, scenes }), (error) => say(error.message));
  const empty = h(
    "div",
    { class: "ready-talk" },
    h("h3", null, "A ready talk: one network, many ways to rest"),
    h("p", { class: "caption" }, "Ten live scenes, from a ring of five to a power grid and vortices in a field."),
    h(
      "div",
      { class: "share-row" },
      button("Give the ready talk", play, { icon: "play", class: "is-primary" }),
      button("Copy it to edit", copy),
    ),
  );
  const title = field("Title of the deck", "", (text) => deck.change({ title: text }), {
    placeholder: "Untitled deck",
    maxlength: limits.MAX_LABEL_LENGTH,
  });
  const input = h("input", { type: "file", accept: ".json", hidden: true, "aria-label": "Deck file" });
  input.addEventListener("change", () => {
    if (input.files.length) openFiles([...input.files], mainWorkspace).catch((error) => say(error.message));
    input.value = "";
  });
  const download = () =>
    downloadFile(`${fileName(deck.get().title || "talk")}.deck.json`, deck.text(), "application/json");
  const [print, save, clear, undo, start] = [
    button("Print or PDF", () => (dialog.close(), printDeck(deck.get()).catch(notifyError)), { icon: "print" }),
    button("Save deck", download, { icon: "save" }),
    button("New deck", () => deck.change({ title: "", scenes: [] }), { icon: "clear" }),
    button("Undo", () => deck.undo(), { icon: "undo", title: "Undo the last change to the deck" }),
    button("Start presenting", () => (dialog.close(), presenter.start(0)), { icon: "play", class: "is-primary" }),
  ];
  const foot = h(
    "div",
    { class: "share-row" },
    input,
    button("Open deck", () => input.click(), { icon: "open" }),
    save,
    print,
    clear,
    undo,
    start,
  );
  const keys = h(
    "p",
    { class: "caption" },
    "While presenting: ← → or a clicker change the scene, R restores it, B blanks the screen and Esc returns to your work.",
  );
  const dialog = (shown = openDialog("Scenes for a talk", [empty, adder(list, say), message, title, list, foot, keys]));
  dialog.classList.add("deck");

  let listed = null;
  function draw() {
    // A caption is committed as its field is left; a redraw then would swallow the click that left it.
    const typed =
      listed?.length === scenes().length &&
      scenes().every(
        (scene, i) =>
          scene.options === listed[i].options && scene.caption === list.children[i].querySelector("input").value,
      );
    if (!typed)
      putKeepingFocus(
        list,
        scenes().map((scene, index) => row(scene, index, list, () => dialog.close())),
      );
    listed = scenes();
    title.show(deck.get().title);
    empty.hidden = listed.length > 0;
    start.classList.toggle("is-primary", empty.hidden);
    title.hidden = print.disabled = save.disabled = clear.disabled = !listed.length;
    undo.disabled = !deck.canUndo();
    say(deck.kept ? "" : "The browser can't keep this deck over a reload. Save it as a file.");
  }
  const controller = new AbortController();
  deck.onChange(draw, controller.signal);
  dialog.addEventListener("close", () => controller.abort());
  draw();
  if (remark) say(`${remark} ${message.textContent}`);
};

widget("present-button", (element) => element.append(button("Present", () => showDeck(), { icon: "present" })));

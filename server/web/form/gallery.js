// The row of examples, the line under it, and the way back from whatever replaced the user's work.
/** @import { Setup } from "./types.js" */
import { button, part } from "./dom.js";
import { EXAMPLES } from "./examples.js";

export class Gallery {
  /** The example that the form holds, for as long as its matrices are untouched. @type {Setup | undefined} */
  example;
  /** What the form held before, and whether that was the user's own. @type {{setup: Setup, own: boolean} | undefined} */
  earlier;
  /** @type {(() => void) | undefined} */
  undo;

  /**
   * @param {() => Setup} current
   * @param {(setup: Setup) => void} open
   */
  constructor(current, open) {
    this.current = current;
    this.open = open;
    /** @param {Setup} example */
    const choose = (example) => {
      this.remember();
      open(example);
    };
    part("gallery").append(...EXAMPLES.map((e) => button(e.name, () => choose(e), { "aria-pressed": "false" })));
    part("undo").addEventListener("click", () => this.undo?.());
  }

  /** The user's own work is kept through any number of examples. */
  remember() {
    if (!this.example || !this.earlier?.own)
      this.earlier = { setup: this.example ?? this.current(), own: !this.example };
  }

  /** @param {Setup} [setup] What the form now holds, unless the user has just changed it. */
  show(setup) {
    const example = EXAMPLES.find((each) => each === setup);
    const { earlier } = this;
    this.example = example;
    for (const choice of part("gallery").children) choice.ariaPressed = String(choice.textContent === example?.name);
    if (!setup || !earlier) return this.offer(example?.lesson ?? "");
    this.offer(example?.lesson ?? "", earlier.own ? "Undo: back to my matrix" : "Undo", () => {
      this.earlier = undefined;
      this.open(earlier.setup);
      part("solve").focus({ preventScroll: true });
    });
  }

  /**
   * @param {string} words
   * @param {string} [label]
   * @param {() => void} [undo]
   */
  offer(words, label = "", undo) {
    this.undo = undo;
    part("lesson").textContent = words;
    part("undo").textContent = label;
    part("undo").hidden = !undo;
  }
}

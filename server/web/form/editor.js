// The editor of one matrix: a grid for a small one, text in any format, or a file. Text and files go to the server as
// they are, since it knows more about labels, separators and encodings than a page should.
/** @import { Problem, Source } from "./types.js" */
import { button, html } from "./dom.js";
import { numbered } from "./numbering.js";
import { counted } from "./numbers.js";

const LARGEST_GRID = 12;
const LONGEST_TEXT = 100_000; // a browser lays out more than this slowly
const PLAIN_NUMBER = /^[-+.]*\d[-+./\deij]*$/i; // near enough, since the server reads each cell in the end

/**
 * The cells of a small block of plain numbers, or null if there is more to the text.
 * @param {string} text
 */
function plainBlock(text) {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/, LARGEST_GRID + 1);
  const rows = lines.map((line) =>
    line.includes("\t") ? line.split("\t") : line.trim().split(line.includes(",") ? /, */ : / +/),
  );
  const even = rows.every((cells) => cells.length === rows[0].length && cells.every((c) => PLAIN_NUMBER.test(c)));
  return even && Math.max(rows.length, rows[0].length) <= LARGEST_GRID ? rows : null;
}

/**
 * @param {string[][]} cells
 * @param {number} order
 */
function resized(cells, order) {
  return Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => cells[i]?.[j] ?? ""));
}

export const emptyGrid = () => resized([], 3);

/**
 * A number where JSON would spell it the same; else the text, so that 1/3 and long decimals stay exact.
 * @param {string} cell
 */
function entry(cell) {
  const text = cell.trim() || "0";
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

/** @param {Source} source */
export function matrixField(source) {
  return Array.isArray(source) ? source.map((cells) => cells.map(entry)) : source;
}

export class Editor {
  /** @type {string[][]} */
  cutOff = [];

  /**
   * @param {string} name
   * @param {Source} source
   * @param {(whole: boolean) => void} changed `whole` when a complete matrix has just come in.
   */
  constructor(name, source, changed) {
    this.name = name;
    this.source = source;
    this.changed = changed;
    this.body = html("div");
    this.tools = html("div", { class: "tools" });
    this.element = html("fieldset", { class: "editor" }, html("legend", {}, name), this.body, this.tools);
    this.element.addEventListener("paste", (event) => this.paste(event));
    this.element.addEventListener("dragover", (event) => this.drag(event, true));
    this.element.addEventListener("dragleave", (event) => this.drag(event, false));
    this.element.addEventListener("drop", (event) => this.drag(event, false));
    this.render();
  }

  /**
   * @param {DragEvent} event
   * @param {boolean} over
   */
  drag(event, over) {
    this.element.classList.toggle("over", over && event.dataTransfer?.types.includes("Files") === true);
  }

  /**
   * @param {Source} source
   * @param {boolean} whole
   */
  replace(source, whole) {
    const focused = this.element.contains(document.activeElement) && document.activeElement?.ariaLabel;
    this.source = source;
    this.cutOff = [];
    this.render();
    const controls = [...this.element.querySelectorAll("input, textarea, button")];
    const heir = controls.find((control) => control.ariaLabel === focused && !control.matches(":disabled"));
    if (focused) /** @type {HTMLElement} */ (heir ?? controls[0]).focus();
    this.changed(whole);
  }

  /**
   * Cells that were cut off come back when the grid grows again.
   * @param {string[][]} cells
   * @param {number} order
   */
  resize(cells, order) {
    const all = resized(this.cutOff, LARGEST_GRID).map((old, i) => old.map((cell, j) => cells[i]?.[j] ?? cell));
    this.replace(resized(all, order), false);
    this.cutOff = all;
  }

  /** @param {ClipboardEvent} event */
  paste(event) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const { source } = this;
    if (text.length <= LONGEST_TEXT && (typeof source === "string" || !/[\t\n;[{]/.test(text.trim()))) return;
    event.preventDefault();
    if (text.length > LONGEST_TEXT) return this.replace(new File([text], "pasted.txt"), true);
    const block = plainBlock(text);
    const at = [...this.body.querySelectorAll("input")].findIndex((input) => input === event.target);
    if (!block || !Array.isArray(source)) return this.replace(text, true);
    if (block.length === block[0].length && (at <= 0 || block.length >= source.length))
      return this.replace(block, true);

    const [top, left] = [Math.floor(Math.max(at, 0) / source.length), Math.max(at, 0) % source.length];
    // What does not fit may have a row of labels, such as 0, 1, 2.
    if (Math.max(top + block.length, left + block[0].length) > source.length) return this.replace(text, true);
    const cells = source.map((old, i) => old.map((cell, j) => block[i - top]?.[j - left] ?? cell));
    this.replace(cells, false);
  }

  render() {
    const { source } = this;
    const picker = html("input", { type: "file", hidden: true });
    picker.addEventListener("change", () => picker.files?.[0] && this.replace(picker.files[0], true));
    /** @type {(text: string, label: string, act: () => void, disabled?: boolean) => HTMLElement} */
    const tool = (text, label, act, disabled) =>
      button(text, act, { "aria-label": `${this.name}: ${label}`, disabled });
    const open = tool("Open file", "open file", () => picker.click());

    if (Array.isArray(source)) {
      const n = source.length;
      const asText = () => source.map((cells) => cells.map((c) => c.replaceAll(" ", "") || "0").join("\t")).join("\n");
      this.body.replaceChildren(this.grid(source));
      this.tools.replaceChildren(
        tool("−", "smaller", () => this.resize(source, n - 1), n <= 1),
        html("span", {}, `${n} × ${n}`),
        tool("+", "larger", () => this.resize(source, n + 1), n >= LARGEST_GRID),
        tool("As text", "as text", () => this.replace(asText(), false)),
      );
    } else {
      this.body.replaceChildren(
        typeof source === "string"
          ? this.textBox(source)
          : html("p", { class: "file" }, html("b", {}, source.name), `, ${counted(source.size, "byte")}`),
      );
      const square = () => {
        const block = typeof this.source === "string" && plainBlock(this.source);
        return block && block.length === block[0].length ? block : null;
      };
      const toGrid = tool("As grid", "as grid", () => this.replace(square() ?? this.source, false), !square());
      this.body.oninput = () => toGrid.toggleAttribute("disabled", !square());
      this.tools.replaceChildren(
        toGrid,
        tool("Empty grid", "empty grid", () => this.replace(emptyGrid(), false)),
      );
    }
    this.tools.append(open, picker);
  }

  /** @param {string} text */
  textBox(text) {
    const box = html(
      "textarea",
      { "aria-label": `${this.name}, text`, rows: 7, wrap: "off", spellcheck: "false" },
      text,
    );
    box.addEventListener("input", () => {
      this.source = box.value;
      this.changed(false);
    });
    return box;
  }

  /** @param {string[][]} cells */
  grid(cells) {
    const n = cells.length;
    const inputs = cells.flat().map((value, k) => {
      const [i, j] = [Math.floor(k / n), k % n];
      const label = `${this.name}, row ${numbered(i)}, column ${numbered(j)}`;
      const input = html("input", { value, placeholder: "0", "aria-label": label, autocomplete: "off", size: 1 });
      input.addEventListener("focus", () => input.select());
      input.addEventListener("input", () => {
        cells[i][j] = input.value;
        fit();
        this.changed(false);
      });
      input.addEventListener("keydown", (event) => {
        /** @type {Record<string, number | false>} */
        const moves = {
          ArrowUp: -n,
          ArrowDown: n,
          ArrowLeft: input.selectionStart === 0 && -1,
          ArrowRight: input.selectionEnd === input.value.length && 1,
        };
        const move = !event.shiftKey && moves[event.key];
        if (!move || !inputs[k + move]) return;
        event.preventDefault();
        inputs[k + move].focus();
      });
      return input;
    });
    const grid = html("div", { class: "grid" }, ...inputs);
    // A number that is cut off reads as another, so a column is as wide as its longest, and the grid scrolls.
    const fit = () => {
      const widths = cells.map((_, j) => Math.max(3, ...cells.map((entries) => entries[j].length)));
      grid.style.gridTemplateColumns = widths.map((width) => `minmax(calc(${1.05 * width}ch + 12px), 1fr)`).join(" ");
    };
    fit();
    return grid;
  }

  /**
   * The control that a problem is about.
   * @param {number[]} place The row and the column, as far as the problem's pointer has them.
   * @param {Problem} problem
   */
  locate([i, j], { line, column = 1 }) {
    const box = this.body.querySelector("textarea");
    if (box && line) {
      const lines = box.value.split("\n", line);
      const before = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
      const start = lines.reduce((sum, text) => sum + text.length + 1, before.length);
      box.setSelectionRange(start, start + Math.max(box.value.slice(start).search(/[\s,;]|$/), 1));
    }
    const cell = Array.isArray(this.source) && this.body.querySelectorAll("input")[i * this.source.length + j];
    return box || cell || this.element;
  }
}

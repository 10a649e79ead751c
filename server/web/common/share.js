// Taking work out of the page: as a curl command, a link or a file.
/** @import { Fields, Setup, Source } from "./types.js" */
import { formParts } from "./client.js";
import { html } from "./dom.js";

/** @param {string} text */
export function shellQuoted(text) {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * A command with one option on each line.
 * @param {string} target The quoted URL, after any flags that go before it.
 * @param {boolean} keyed The key itself stays out of the command.
 * @param {string[]} options
 */
export function curlLines(target, keyed, options) {
  const key = keyed ? ['-H "Authorization: Bearer $EIGENSERVE_KEY"'] : [];
  return [`curl ${target}`, ...key, ...options].join(" \\\n  ");
}

/**
 * @param {URL} url
 * @param {Fields} fields
 * @param {boolean} keyed
 */
export function curlCommand(url, fields, keyed) {
  const parts = formParts(fields)?.map(([name, part]) =>
    part instanceof File
      ? `-F ${shellQuoted(`${name}=@${/[",;\\]/.test(part.name) ? JSON.stringify(part.name) : part.name}`)}`
      : `--form-string ${shellQuoted(`${name}=${part}`)}`,
  );
  return curlLines(shellQuoted(url.href), keyed, parts ?? [`-d ${shellQuoted(JSON.stringify(fields))}`]);
}

/**
 * A link holds the setup in its fragment, which a browser sends to no server. A file does not fit there.
 * @param {Setup} setup
 */
export function fragmentOf(setup) {
  if (setup.matrices.some((source) => source instanceof File)) return undefined;
  return `#${encodeURIComponent(JSON.stringify(setup))}`;
}

/** @param {unknown} list */
const allStrings = (list) => Array.isArray(list) && list.every((item) => typeof item === "string");

/** @param {Source} source */
const isSource = (source) =>
  typeof source === "string" ||
  (Array.isArray(source) && source.length > 0 && source.every((r) => allStrings(r) && r.length === source.length));

/**
 * The setup in a link, or undefined if the link has been cut or changed.
 * @param {string} fragment
 */
export function setupFrom(fragment) {
  try {
    /** @type {Setup} */
    const setup = JSON.parse(decodeURIComponent(fragment.slice(1)));
    const { kind, matrices, functions = [], options, compare = [] } = setup;
    const fits = {
      standard: matrices.length === 1,
      pencil: matrices.length === 2,
      polynomial: matrices.length >= 2,
      nonlinear: matrices.length >= 1 && functions.length === matrices.length,
    };
    const sound = fits[kind] === true && matrices.every(isSource) && allStrings(Object.values(options));
    return sound && allStrings(compare) && allStrings(functions) ? setup : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Without HTTPS there is no clipboard to write to, and the user must copy from the box.
 * @param {string} text
 * @param {HTMLTextAreaElement} box
 * @returns {Promise<string>} What to tell the user.
 */
export async function copy(text, box) {
  box.value = text;
  box.hidden = false;
  box.select();
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    return "Copy it from here.";
  }
}

/**
 * @param {Blob} contents
 * @param {string} name
 */
export function save(contents, name) {
  const href = URL.createObjectURL(contents);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The user's files. The state holds only a key, made from a file's name and bytes, so an edited file is a new input.
import { Refusal } from "./api.js";
import { figure } from "./dom.js";
import { info } from "./info.js";

// Base64 takes four bytes for three, and the options need a little room.
export const MOST_BYTES = Math.floor(0.75 * info.limits.body_bytes) - 3000;
const contents = new Map();

export const nameOf = (key) => key.slice(key.indexOf("/") + 1);

/** Keeps the file for this tab, and returns its key. One that is too large is not kept, and its key says so. */
export async function keep(file) {
  const name = file.name.slice(-100);
  if (file.size > MOST_BYTES) return `large/${name}`;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 16777619), 2166136261) >>> 0;
  const key = `${bytes.length}-${hash.toString(36)}/${name}`;
  contents.set(key, btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")));
  try {
    sessionStorage.setItem(key, contents.get(key));
  } catch {
    // The storage is full or turned off, so a reload will ask for the file again.
  }
  return key;
}

function contentOf(key) {
  try {
    return contents.get(key) ?? sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

/** Why the file of this key cannot be sent, if it cannot. */
export function faultOf(key, field) {
  if (!key || contentOf(key) !== null) return null;
  const large = `'${nameOf(key)}' is over ${figure(MOST_BYTES / 1e6, 2)} MB; check it on the command line.`;
  return new Refusal(key.startsWith("large/") ? large : `A link does not carry files. Choose '${nameOf(key)}' again.`, field);
}

/** A request's body, with each file's bytes in the place of its key. */
export const withContents = (body) =>
  Object.fromEntries(Object.entries(body).map(([name, value]) => [name, name.endsWith("content") && value ? contentOf(value) : value]));

export function save(content, name) {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

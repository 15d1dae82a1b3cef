// Elements are made here, and only ever get names as text, so a tile's name can never be markup.

/** @type {WeakMap<Node, Record<string, any>>} The properties that each was last given. */
const given = new WeakMap();

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<Omit<HTMLElementTagNameMap[NoInfer<Tag>], "style">> & { style?: string }} properties
 * @param {(Node | string | false | null | undefined)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...children.filter((child) => typeof child === "string" || child instanceof Node));
  given.set(Object.assign(element, properties), properties);
  return element;
}

/**
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`The page has no ${id}.`);
  return /** @type {Kind} */ (element);
}

/** @param {HTMLElement} parent */
export function buttonsIn(parent) {
  return [...parent.querySelectorAll("button")];
}

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * Makes the children of `parent` like these. It keeps those that it can, since one may be in the middle of a click or a word.
 * @param {Node} parent
 * @param {(Node | false | null | undefined)[]} children
 */
export function refill(parent, children) {
  const wanted = children.filter((child) => child instanceof Node);
  [...parent.childNodes].slice(wanted.length).forEach((old) => old.remove());
  wanted.forEach((child, place) => {
    const old = parent.childNodes[place];
    if (!old) return parent.appendChild(child);
    if (old instanceof Text && child instanceof Text) return (old.data = child.data);
    const [was, is] = [given.get(old), given.get(child)];
    if (!was || !is || old.nodeName !== child.nodeName || was.name !== is.name || `${Object.keys(was)}` !== `${Object.keys(is)}`) return old.replaceWith(child);
    const isTypedIn = old === document.activeElement && old instanceof HTMLInputElement && old.value !== was.value;
    refill(old, [...child.childNodes]);
    const differs = (/** @type {string} */ key) => (["value", "checked", "selectedIndex"].includes(key) ? Reflect.get(old, key) : was[key]) !== is[key];
    Object.keys(is).filter((key) => differs(key) && !(key === "value" && isTypedIn)).forEach((key) => Reflect.set(old, key, is[key]));
    given.set(old, is);
  });
}

/**
 * A handler that is given its field. That need not be the element that it was made for, after a `refill`.
 * @param {(field: HTMLInputElement & HTMLSelectElement) => unknown} handle
 */
export function withField(handle) {
  return (/** @type {Event} */ event) => handle(/** @type {any} */ (event.currentTarget));
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

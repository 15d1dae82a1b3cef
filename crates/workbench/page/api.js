/** The workbench has answered, and has said no. To ask again would not help. */
export class Refusal extends Error {}

/**
 * @param {"act" | "ask" | "news" | "cancel"} route
 * @param {unknown} body
 * @returns {Promise<any>}
 */
export async function post(route, body) {
  const text = JSON.stringify(body);
  // A small request then arrives even if the page is closed meanwhile.
  const response = await fetch(`api/${route}`, { method: "POST", body: text, keepalive: route === "act" && text.length < 16_000 });
  if (!response.ok) throw new (response.status < 500 ? Refusal : Error)(await response.text());
  return route === "cancel" ? null : response.json();
}

/**
 * Asks for something that leaves the level as it is.
 * @param {unknown} query
 */
export function ask(query) {
  return post("ask", query);
}

/** @param {string} address */
export async function loadImage(address) {
  const image = new Image();
  image.src = address;
  await image.decode();
  return image;
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * @param {"act" | "ask"} route
 * @param {unknown} body
 * @returns {Promise<any>}
 */
export async function post(route, body) {
  const response = await fetch(`api/${route}`, { method: "POST", body: JSON.stringify(body) }).catch(() => {
    throw new Error("The workbench has stopped. Start it again, and open its new address.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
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

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** The index of the quote that closes the string which opens at `at`, or the length of the text. */
export function endOfString(json: string, at: number): number {
  for (let quote = json.indexOf('"', at + 1); quote >= 0; quote = json.indexOf('"', quote + 1)) {
    let before = quote - 1;
    while (json.charCodeAt(before) === BACKSLASH) before--;
    if ((quote - before) % 2 === 1) return quote;
  }
  return json.length;
}

/** How many arrays and objects are open at the end of the text, or as soon as that is more than `limit`. */
export function depthAtEnd(json: string, limit = Infinity): number {
  let depth = 0;
  for (let at = 0; at < json.length && depth <= limit; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) at = endOfString(json, at);
    else if (code === 0x5b || code === 0x7b) depth++;
    else if (code === 0x5d || code === 0x7d) depth--;
  }
  return depth;
}

/** Whether arrays and objects nest more than `limit` deep. Most texts are too short or too flat to be scanned. */
export function nestsDeeper(json: string, limit: number): boolean {
  if (json.length <= limit) return false;
  let openers = 0;
  for (const opener of ['[', '{']) {
    for (let at = json.indexOf(opener); at >= 0 && openers <= limit; at = json.indexOf(opener, at + 1))
      openers++;
  }
  return openers > limit && depthAtEnd(json, limit) > limit;
}

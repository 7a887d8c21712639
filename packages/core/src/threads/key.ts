/** Names something that threads share. It is random, so a handle from another process names nothing here. */
export function newKey(): string {
  // The global is loaded on first use, unlike an import of node:crypto.
  return crypto.randomUUID();
}

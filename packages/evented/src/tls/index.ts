// An entry of its own, so that the main one loads no crypto.
export {};

// Preloaded by examples.js into every process and worker of the tests, to note which file each one runs.
const { appendFileSync } = require('node:fs');

appendFileSync(String(process.env.EDGEWISE_MAIN_LOG), `${process.argv[1]}\n`);

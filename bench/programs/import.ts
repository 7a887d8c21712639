// Reports how many milliseconds its import takes. It does not use protocol.ts, since the modules of Node which that
// loads would then be missing from the figure.
const began = process.hrtime.bigint();
await import(process.env.CONTENDER === 'zeromq' ? 'zeromq' : '@edgewise/zmq');
console.log('import', Number(process.hrtime.bigint() - began) / 1e6);
// The runner takes an exit for a failure, so this waits to be killed.
setTimeout(() => process.exit(1), 120_000);

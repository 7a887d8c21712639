export { Client, Server } from './patterns/client-server.js';
export { Datagram } from './patterns/datagram.js';
export { Dish, Radio } from './patterns/radio-dish.js';
export { Gather, Scatter } from './patterns/scatter-gather.js';

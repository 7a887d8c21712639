export * from '@edgewise/zmq';
export { default } from '@edgewise/zmq';

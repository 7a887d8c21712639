export * from '@edgewise/zmq/v5-compat';
export { default } from '@edgewise/zmq/v5-compat';

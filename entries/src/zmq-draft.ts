export * from '@edgewise/zmq/draft';
export { default } from '@edgewise/zmq/draft';

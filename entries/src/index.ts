export * from '@edgewise/evented';

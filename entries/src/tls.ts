export * from '@edgewise/evented/tls';

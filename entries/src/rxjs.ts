export * from '@edgewise/evented/rxjs';

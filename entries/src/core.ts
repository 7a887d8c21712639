export * from '@edgewise/core';

import { checkLimit, codedError } from '@edgewise/core/internal';

export interface FrameOptions {
  /** The most bytes in a frame, without its delimiter or prefix. Defaults to 16 MiB. */
  readonly maxLength?: number | undefined;
}

export function maxLengthOf({ maxLength = 16 * 1024 * 1024 }: FrameOptions): number {
  return checkLimit('maxLength', maxLength, 0);
}

/** @param frame The words with which the message names the frame, such as "Line 3". */
export function tooLong(frame: string, maxLength: number): Error {
  return codedError('ERR_FRAME_TOO_LONG', `${frame} is longer than maxLength, which is ${maxLength} bytes`);
}

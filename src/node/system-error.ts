// The system's errors as ours.
import { getSystemErrorMap } from 'node:util';
import { SddsBeamError } from '../errors.js';

/** Turns a failed system call into one of our errors. Anything else passes unchanged. */
export function systemError(path: string, action: string, error: unknown): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? code;
  return new SddsBeamError('io', `${path}: cannot ${action}: ${reason}`, { cause: error });
}

export async function attempt<T>(
  path: string,
  action: string,
  call: () => T | Promise<T>,
): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw systemError(path, action, error);
  }
}

/** True if the reader of a pipe went away, however deeply the error was wrapped. */
export function isClosedPipe(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (error as NodeJS.ErrnoException).code === 'EPIPE' || isClosedPipe(error.cause);
}

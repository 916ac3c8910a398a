// All that the library needs from the machine. package.json chooses Node's host or a browser's.
import { platformHost } from '#host';
import type { Notify } from '../errors.js';
import type { ByteSource, NewStore } from './bytes.js';
import type { Compression } from './compression-kind.js';
import type { Output } from './output.js';

export interface FileStats {
  size: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

/** An open file that every thread can read. */
export interface SharedFile {
  name: string;
  fd: number;
  size: number;
}

export interface WorkerThread {
  post(message: unknown): void;
  /** An idle worker does not keep the process alive. */
  setBusy(isBusy: boolean): void;
  close(): void;
}

export interface ThreadHost {
  cores(): number;
  start(
    onAnswer: (answer: { result: unknown } | { error: unknown }) => void,
    onError: (error: unknown) => void,
  ): WorkerThread;
  sourceOf(file: SharedFile): ByteSource;
  write(fd: number, bytes: Uint8Array, position: number): void;
}

export interface Host {
  /** The name under which `openFile` finds what a URL names. */
  pathOfUrl(url: URL): string;
  openFile(path: string): Promise<ByteSource>;
  createFile(path: string, notify?: Notify): Promise<Output>;
  /** Undefined for a path that is absent, or cannot be examined. */
  stat(path: string): FileStats | undefined;
  /** Whether writing `output` would change the file behind `input`, by whatever names they go. */
  isSameFile(output: string, input: string): boolean;
  listFolder(path: string): Promise<string[]>;
  glob(pattern: string): Promise<string[]>;
  newStore: NewStore;
  /** The bytes of memory that the machine has. */
  memory(): number;
  /** Throws `CutOffData` where the data ends early. */
  gunzip(source: ByteSource): AsyncIterable<Uint8Array>;
  /** For xz with other filters or checksums than ours. */
  unpackRareXz?(source: ByteSource): AsyncIterable<Uint8Array>;
  /** `codec` may be a transform stream of the caller's. */
  compress(output: Output, codec: Compression | object): Promise<Output>;
  pngOf(svg: string): Promise<Uint8Array>;
  /** Gives the first line that a shell command prints. */
  runShell(command: string): Promise<string>;
  /** Lets timers, signals and messages run. */
  pause(): Promise<void>;
  threads?: ThreadHost;
}

export const host: Host = platformHost;

const LONGEST_TURN_MS = 20;
let lastTurn = Date.now();

/** Lets signals and timers run between blocking calls. */
export async function yieldIfBusy(): Promise<void> {
  if (Date.now() - lastTurn < LONGEST_TURN_MS) return;
  await host.pause();
  lastTurn = Date.now();
}

// Progress reports, which so need no callback in every stage.

export interface Activity {
  /** `printing` comes just before text goes to a terminal. */
  action: 'reading' | 'writing' | 'printing' | 'processing' | 'drawing' | 'analysing';
  name: string;
  /** Bytes so far, or the things that `name` names. */
  done: number;
  total?: number;
}

const listeners = new Set<(activity: Activity) => void>();

/** Calls `listener` as files are read and written, until the function that it returns is called. */
export function watchProgress(listener: (activity: Activity) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function reportActivity(activity: Activity): void {
  if (listeners.size > 0) for (const listener of listeners) listener(activity);
}

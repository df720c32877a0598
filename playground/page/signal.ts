/** A value that tells its watchers when it is set. */
export class Signal<Value> {
  private readonly watchers: ((value: Value) => void)[] = [];

  constructor(public value: Value) {}

  set(value: Value): void {
    this.value = value;
    for (const watcher of this.watchers) watcher(value);
  }

  watch(watcher: (value: Value) => void): void {
    this.watchers.push(watcher);
  }
}

/** Tells a task whether another has been started since, so that a late answer does not replace a newer one. */
export class Turns {
  private latest = 0;

  take(): () => boolean {
    const own = ++this.latest;
    return () => own === this.latest;
  }
}

export function debounced(milliseconds: number, action: () => unknown): () => void {
  let timer: number | undefined;
  return () => {
    window.clearTimeout(timer);
    timer = window.setTimeout(action, milliseconds);
  };
}

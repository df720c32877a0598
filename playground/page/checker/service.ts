// A worker with a queue of questions. Ending the worker is the only way to stop WebAssembly.

import { Signal } from "../signal";
import { failure, type Kind, type Questions, type Reply, type Request, type Scope, Status } from "./protocol";

/** What a worker is made from. Both are held in memory, so a stop needs no network. */
export interface Program {
  module: WebAssembly.Module;
  workerAddress: string;
}

interface Job {
  request: Request;
  settle: (reply: Reply<unknown>) => void;
}

const STOPPED = failure(Status.interrupted, { code: "interrupted", message: "stopped" });

/** A new worker has to check everything again, so work that is no longer wanted gets this long to end by itself. */
const GRACE_MILLISECONDS = 700;

export class Service {
  readonly isBusy = new Signal(false);
  private worker?: Worker;
  private running?: Job;
  private readonly waiting: Job[] = [];

  constructor(private readonly program: Program) {}

  ask<K extends Kind>(kind: K, details: Questions[K][0], scope: Scope = {}): Promise<Reply<Questions[K][1]>> {
    return new Promise((settle) => {
      this.waiting.push({ request: { ...scope, question: { [kind]: details } }, settle: settle as Job["settle"] });
      this.advance();
    });
  }

  /** Ends all work at once. */
  stop(): void {
    this.abandon();
    if (this.running) this.restart(STOPPED);
  }

  /** Answers every question so far as stopped, and keeps the worker if it is soon free. */
  abandon(): void {
    const running = this.running;
    for (const job of this.waiting.splice(0)) job.settle(STOPPED);
    running?.settle(STOPPED);
    window.setTimeout(() => {
      if (running && running === this.running) this.restart(STOPPED);
    }, GRACE_MILLISECONDS);
  }

  private restart(reply: Reply<unknown>): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.finish(reply);
  }

  private finish(reply: Reply<unknown>): void {
    this.running?.settle(reply);
    this.running = undefined;
    this.advance();
  }

  private advance(): void {
    if (this.running) return;
    this.running = this.waiting.shift();
    if (this.running) (this.worker ??= this.spawn()).postMessage(this.running.request);
    if (this.isBusy.value !== Boolean(this.running)) this.isBusy.set(Boolean(this.running));
  }

  private spawn(): Worker {
    const worker = new Worker(this.program.workerAddress);
    worker.onmessage = (event: MessageEvent<Reply<unknown>>) => this.finish(event.data);
    worker.onerror = (event) => {
      const message = `the browser's worker failed: ${event.message || "it gave no reason"}`;
      this.restart(failure(Status.bug, { code: "internal", message }));
    };
    worker.postMessage(this.program.module);
    return worker;
  }
}

/** Each has a worker of its own, so that an endless run holds up neither typing nor searching. */
export interface Services {
  /** Questions on the text in the editor, which the next edit abandons. */
  checker: Service;
  runner: Service;
  extractor: Service;
  /** Whatever else. */
  librarian: Service;
}

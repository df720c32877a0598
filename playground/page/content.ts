/** The repository's own texts, which `scripts/bundle.ts` gathers into `content.json`. */
export interface Content {
  /** The Markdown of `docs/`, by file name. */
  pages: Record<string, string>;
  /** The files of `examples/`, by name. */
  examples: Record<string, string>;
}

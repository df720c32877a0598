// Highlighting, by the grammar and the settings of the VS Code extension.

import { type Language, StreamLanguage, type StringStream } from "@codemirror/language";
import { classHighlighter, highlightCode } from "@lezer/highlight";
import { createJavaScriptRegexEngine } from "@shikijs/engine-javascript";
import * as textmate from "vscode-textmate";
import configuration from "../../../editors/vscode/language-configuration.json";
import grammarSource from "../../../editors/vscode/syntaxes/hae.tmLanguage.json";
import { element, shortened } from "../view/dom";

/** The style of the scopes that start so. The first that fits is taken. */
const STYLES = Object.entries({
  comment: "comment",
  string: "string",
  "entity.name": "variableName.definition",
  "keyword.operator": "operator",
  keyword: "keyword",
  storage: "keyword",
  "support.type": "typeName",
  support: "atom",
  constant: "number",
  invalid: "invalid",
});

/** The grammar runs on the page's own thread, so a longer line or a deeper comment stays plain. */
const LONGEST_LINE = 2_000;
const DEEPEST_COMMENT = 50;
const LONGEST_SNIPPET = 20_000;

interface State {
  stack: textmate.StateStack;
  tokens: textmate.IToken[];
}

export class Syntax {
  private constructor(readonly language: Language) {}

  static async load(): Promise<Syntax> {
    // The grammar is written for Oniguruma, which is a much larger download than this translation of its patterns.
    const engine = createJavaScriptRegexEngine();
    const onigLib: textmate.IOnigLib = {
      createOnigScanner: (patterns) => engine.createScanner(patterns),
      createOnigString: (text) => engine.createString(text),
    };
    const grammar = await new textmate.Registry({
      onigLib: Promise.resolve(onigLib),
      loadGrammar: () => Promise.resolve(textmate.parseRawGrammar(JSON.stringify(grammarSource), "hae.json")),
    }).loadGrammar(grammarSource.scopeName);
    if (!grammar) throw new Error("the grammar cannot be read");
    const { comments, autoClosingPairs } = configuration;
    const [open, close] = comments.blockComment;
    return new Syntax(
      StreamLanguage.define<State>({
        startState: () => ({ stack: textmate.INITIAL, tokens: [] }),
        copyState: (state) => ({ ...state }),
        token: (stream, state) => token(grammar, stream, state),
        languageData: {
          commentTokens: { line: comments.lineComment, block: { open, close } },
          closeBrackets: { brackets: autoClosingPairs.map(([opening]) => opening) },
          wordChars: "'",
        },
      }),
    );
  }

  /** Highlighted text, for outside the editor. */
  block(whole: string): HTMLElement {
    const [text, block] = [shortened(whole, LONGEST_SNIPPET), element("pre")];
    highlightCode(
      text,
      this.language.parser.parse(text),
      classHighlighter,
      (piece, className) => block.append(className ? element("span", { className }, piece) : piece),
      () => block.append("\n"),
    );
    return block;
  }
}

function token(grammar: textmate.IGrammar, stream: StringStream, state: State): string | null {
  if (stream.sol()) {
    const isPlain = stream.string.length > LONGEST_LINE || state.stack.depth > DEEPEST_COMMENT;
    const line = isPlain ? undefined : grammar.tokenizeLine(stream.string, state.stack);
    state.stack = line?.ruleStack ?? state.stack;
    state.tokens = line?.tokens ?? [];
  }
  const found = state.tokens.find(({ endIndex }) => endIndex > stream.pos);
  stream.pos = Math.min(found?.endIndex ?? Infinity, stream.string.length);
  return STYLES.find(([scope]) => found?.scopes.at(-1)?.startsWith(scope))?.[1] ?? null;
}

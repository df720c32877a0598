import type { Services } from "./checker/service";
import type { Content } from "./content";
import type { Editor } from "./editor/editor";
import type { Syntax } from "./editor/language";
import type { Workspace } from "./files/workspace";
import type { Layout } from "./view/layout";

/** What every panel may use. */
export interface Context extends Services {
  content: Content;
  editor: Editor;
  layout: Layout;
  syntax: Syntax;
  workspace: Workspace;
}

// The request editor, which marks each fault of a refusal at its field, and dims what a file replaces.
import { json } from "@codemirror/lang-json";
import { syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState } from "@codemirror/state";
import { Decoration, EditorView, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import { modify } from "jsonc-parser";
import { valueAt } from "./contract";
import { extents, locate } from "./locate";
import { parsed } from "./request";
import type { Schemas } from "./service";

const REPLACED = Decoration.mark({ class: "replaced", attributes: { title: "A file takes the place of this." } });

export class Editor {
  private readonly view: EditorView;
  private readonly dimming = new Compartment();

  constructor(
    parent: Element,
    private readonly submit: () => void,
    private readonly edited: () => void,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Start afresh, so that undo cannot bring back the request of another route. */
  open(text: string): void {
    const run = () => (this.submit(), true);
    const label = EditorView.contentAttributes.of({ "aria-label": "Request as JSON" });
    const colouring = syntaxHighlighting(classHighlighter); // The stock style has red strings, which look like faults.
    const listener = EditorView.updateListener.of((update) => update.docChanged && this.edited());
    const looks = [basicSetup, json(), colouring, lintGutter(), this.dimming.of([])];
    const extensions = [keymap.of([{ key: "Mod-Enter", run }]), looks, label, listener];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** Change one field, or remove it, and leave the rest of the text as it is. */
  set(path: string[], value: unknown): void {
    const parent = path.slice(0, -1);
    const siblings = Object.entries(valueAt(parsed(this.text), parent) ?? {});
    if (value === undefined && !siblings.some(([name]) => name === path.at(-1))) return;
    if (value === undefined && siblings.length === 1 && parent.length > 0) return this.set(parent, undefined);
    // A new setting goes before the first list or object, which may run for pages.
    const firstLong = siblings.findIndex(([, sibling]) => typeof sibling === "object");
    const getInsertionIndex = () => (firstLong < 0 ? siblings.length : firstLong);
    const formattingOptions = { insertSpaces: true, tabSize: 2 };
    const edits = modify(this.text, path, value, { formattingOptions, getInsertionIndex });
    const changes = edits.map(({ offset, length, content }) => ({ from: offset, to: offset + length, insert: content }));
    this.view.dispatch({ changes });
  }

  dim(paths: string[][]): void {
    const dimmed = EditorView.decorations.compute(["doc"], ({ doc }) => {
      const ranges = extents(doc.toString(), paths).map(({ from, to }) => REPLACED.range(from, to));
      return Decoration.set(ranges, true);
    });
    this.view.dispatch({ effects: this.dimming.reconfigure(dimmed) });
  }

  mark(faults: Schemas["Fault"][]): void {
    const marks = faults.map(({ pointer, detail }) => ({
      ...locate(this.text, pointer),
      severity: "error" as const,
      message: detail,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, marks));
    if (marks[0]) this.view.dispatch({ effects: EditorView.scrollIntoView(marks[0].to, { y: "center" }) });
  }

  reveal(pointer: string): void {
    const { from, to } = locate(this.text, pointer);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }
}

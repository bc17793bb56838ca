// The main settings as a form. It keeps nothing of its own: it shows the JSON in the editor, and changes that.
import { fieldAt, valueAt } from "./contract";
import { control } from "./controls";
import type { Editor } from "./editor";
import { parsed } from "./request";
import type { View } from "./view";

export class Settings {
  private isWriting = false;

  constructor(
    private readonly form: HTMLFieldSetElement,
    private readonly editor: Editor,
    private readonly submit: () => void,
  ) {}

  show(view: View): void {
    if (this.isWriting) return; // Drawing the form again would take the focus from its user.
    const request = parsed(this.editor.text);
    this.form.disabled = !request;
    if (!request) return;
    const controls = this.offered(view).map((name) => {
      const path = name.split(".");
      const change = (value: unknown) => this.write(view, path, value);
      return control(path.at(-1)!, fieldAt(view.route, request, path)!, valueAt(request, path), change);
    });
    this.form.replaceChildren(...controls);
  }

  private offered(view: View): string[] {
    const request = parsed(this.editor.text);
    return view.settings.filter((name) => fieldAt(view.route, request, name.split(".")));
  }

  private write(view: View, path: string[], value: unknown): void {
    const before = this.offered(view);
    this.isWriting = true;
    this.editor.set(path, value);
    const after = this.offered(view);
    // Another method has other settings. Those that it does not take leave the JSON as they leave the form.
    for (const name of before.filter((name) => !after.includes(name))) this.editor.set(name.split("."), undefined);
    this.isWriting = false;
    if (String(before) !== String(after)) {
      this.show(view);
      this.form.querySelector<HTMLElement>(`[name="${path.at(-1)}"]`)?.focus();
    }
    this.submit();
  }
}

// The list of a request's files: the part that each fills, and the options that settle how it is read.
import { fileOptions, fileParts } from "./contract";
import { control } from "./controls";
import { element } from "./parts";
import { holds, type Attachment } from "./request";
import type { Schemas } from "./service";
import type { View } from "./view";

const ANOTHER = "another part…";

export class Files {
  /** Each change makes a new list, so a draft or a report that holds the last one is not disturbed. */
  attachments: Attachment[] = [];
  private view!: View;

  constructor(
    private readonly list: HTMLElement,
    private readonly changed: () => void,
  ) {}

  open(view: View, attachments: Attachment[]): void {
    this.view = view;
    this.attachments = attachments;
    this.list.replaceChildren(...attachments.map((attachment, index) => this.row(attachment, index)));
  }

  add(files: File[]): void {
    const parts = [...new Set([this.view.book, ...fileParts(this.view.route)])];
    const named = (file: File) => partNamedBy(file, parts);
    let attachments = this.attachments;
    // A file whose name says what it holds gets that part, before the others take those that are left.
    for (const file of [...files.filter(named), ...files.filter((file) => !named(file))]) {
      const usersFiles = attachments.filter((attachment) => !this.view.example.attachments.includes(attachment));
      const earlier = usersFiles.find((attachment) => attachment.file.name === file.name);
      const free = parts.filter((part) => !usersFiles.some((attachment) => attachment.part === part));
      const part = earlier?.part ?? named(file) ?? free[0] ?? this.view.book;
      const others = attachments.filter((attachment) => attachment.part !== part);
      attachments = [...others, { part, file, options: earlier?.options ?? {} }];
    }
    this.open(this.view, attachments);
    this.changed();
  }

  /** Mark each file that is at fault, and unfold its options if the refusal asks for one. */
  mark(faults: Schemas["Fault"][]): void {
    for (const [index, attachment] of this.attachments.entries()) {
      const row = this.list.children[index]!;
      const mentions = (start: string) => faults.some(({ detail }) => detail.includes(start));
      row.classList.toggle("faulty", mentions(`Part "${attachment.part}"`));
      if (mentions(`\`files.${attachment.part}.`)) row.querySelector("details")!.open = true;
    }
  }

  hold(pointer: string): boolean {
    return this.attachments.some((attachment) => holds(attachment, pointer));
  }

  private row({ part, file, options }: Attachment, index: number): HTMLElement {
    const update = (change: (attachment: Attachment) => Partial<Attachment>) => {
      this.attachments = this.attachments.map((entry, at) => (at === index ? { ...entry, ...change(entry) } : entry));
      this.changed();
    };
    const controls = Object.entries(fileOptions).map(([name, field]) =>
      control(name, field, options[name], (value) => update((was) => ({ options: { ...was.options, [name]: value } }))),
    );
    const summary = Object.assign(element("summary", "", file.name), { title: "Options for reading this file" });
    const details = element("details", "", summary, element("div", "controls", ...controls));
    const picker = partPicker(part, fileParts(this.view.route), (part) => update(() => ({ part })));
    const remove = Object.assign(element("button", "remove", "×"), { ariaLabel: `Remove ${file.name}` });
    remove.onclick = () => {
      this.open(this.view, this.attachments.filter((_, at) => at !== index));
      this.changed();
    };
    return Object.assign(element("li", "", details, element("div", "part", picker, remove)), { ariaLabel: file.name });
  }
}

/** `Prices 2024.csv` names `market.prices`. */
function partNamedBy(file: File, parts: string[]): string | undefined {
  const wordsOf = (name: string) => ` ${name.toLowerCase().replace(/[^a-z]+/g, " ")} `;
  return parts.find((part) => wordsOf(file.name).includes(wordsOf(part.split(".").at(-1)!)));
}

/** Offer the parts that the contract lists. Any other, such as `market.prices.AAPL`, is typed. */
function partPicker(part: string, parts: string[], change: (part: string) => void): HTMLElement {
  const choices = [...new Set([...parts, part, ANOTHER])].map((name) => new Option(name));
  const select = Object.assign(element("select", "", ...choices), { value: part, ariaLabel: "Part" });
  const input = Object.assign(element("input", ""), { value: part, ariaLabel: "Part" });
  input.onchange = () => change(input.value.trim());
  select.onchange = () => {
    if (select.value !== ANOTHER) return change((input.value = select.value));
    select.replaceWith(input);
    input.focus();
  };
  return select;
}

import type { Random } from "./random.ts";

const SYLLABLES = "ka ri to men sa lo vi de nu pra the an is or el um ba co fi gu".split(" ");
const LINE_WIDTH = 100;

/** Short words are common and long ones rare, as in a real language. */
export function word(random: Random): string {
  return Array.from({ length: 1 + random.below(2) + random.below(3) }, () => random.pick(SYLLABLES)).join("");
}

export function sentence(random: Random): string {
  const text = Array.from({ length: 6 + random.below(12) }, () => word(random)).join(" ");
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

export function paragraph(random: Random): string {
  const marks = [
    (text: string) => `**${text}**`,
    (text: string) => `\`${text}\``,
    (text: string) => `[${text}](${text}.md)`,
  ];
  const words = Array.from({ length: 2 + random.below(4) }, () => sentence(random))
    .join(" ")
    .split(" ");
  const marked = words.map((text) => (random.below(30) === 0 ? random.pick(marks)(text) : text)).join(" ");
  return marked.replace(new RegExp(`(.{1,${LINE_WIDTH}})(?: |$)`, "g"), "$1\n").trimEnd();
}

/** Markdown of about `size` bytes, with headings, wrapped paragraphs, lists, tables and code. */
export function markdown(random: Random, size: number): string {
  const several = (line: () => string): string => Array.from({ length: 3 }, line).join("\n");
  const others = [
    () => `## ${sentence(random).slice(0, -1)}`,
    () => several(() => `- ${sentence(random)}`),
    () => `| Name | Meaning |\n|---|---|\n${several(() => `| ${word(random)} | ${sentence(random)} |`)}`,
    () => `\`\`\`js\n${several(() => `const ${word(random)} = ${word(random)}(${random.below(100)});`)}\n\`\`\``,
  ];
  let text = `# ${word(random)}\n`;
  while (text.length < size) text += `\n${random.below(4) === 0 ? random.pick(others)() : paragraph(random)}\n`;
  return text;
}

/** Replaces the first word after the offset `from`. */
function reworded(random: Random, block: string, from = random.below(block.length + 1)): string {
  const at = block.indexOf(" ", from);
  return at > 0 ? block.slice(0, at) + block.slice(at).replace(/[a-z]+/, word(random)) : block;
}

/** A day's editing: of every twenty blocks, about one is added, one removed, and two have a word changed. */
export function edited(random: Random, text: string): string {
  const blocks = text
    .trimEnd()
    .split("\n\n")
    .flatMap((block) => {
      const roll = random.below(20);
      if (roll === 0) return [paragraph(random), block];
      if (roll === 1) return [];
      const from = random.below(block.length);
      return [roll < 4 ? reworded(random, block, from) : block];
    });
  return `${[paragraph(random), ...blocks].join("\n\n")}\n`;
}

/** One commit's editing of a file: a block is removed, has a new one put before it, or has a word changed. */
export function touched(random: Random, text: string): string {
  const blocks = text.split("\n\n");
  const [at, roll] = [random.below(blocks.length), random.below(10)];
  const block = blocks[at] ?? "";
  if (roll === 0) return blocks.toSpliced(at, 1).join("\n\n");
  return blocks.with(at, roll < 4 ? `${paragraph(random)}\n\n${block}` : reworded(random, block)).join("\n\n");
}

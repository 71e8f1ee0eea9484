import { blocks as file } from "./pages.ts";

const finder = (name, key) =>
  `function find${name}(${key}) {\n  const row = ${name.toLowerCase()}s.get(${key});\n  if (!row) {\n    return null;\n  }\n  return to${name}(row);\n}`;
const [USER, ORDER, INVOICE] = [finder("User", "email"), finder("Order", "number"), finder("Invoice", "reference")];
const TOTAL =
  "function total(items) {\n  let sum = 0;\n  for (const item of items) {\n    sum += item.price * item.count;\n  }\n  return sum;\n}";
const on = (code, line) => code.replace(line, "«$&»");
const NULL = on(ORDER, "    return null;");
const BRACE = on(ORDER, /^}/m);
const SUM = on(TOTAL, /.*price.*/);
const indented = (code) => code.replace(/^«?/gm, "$&    ");

export const CODE_CASES = [
  ["indented into a class", "exact", file(USER, SUM), file(USER, `class Cart {\n${indented(SUM)}\n}`)],
  ["tabs for spaces", "exact", file(USER, NULL), file(USER, NULL).replaceAll("  ", "\t")],
  [
    "a formatter spaces a line",
    "exact",
    file("open();", "«const size=width*height+1;»", "close();"),
    file("open();", "«const size = width * height + 1;»", "close();"),
  ],
  [
    "a formatter breaks a line",
    "changed",
    file(USER, "«send('report', { retries: 3, timeout: 500 })»", TOTAL),
    file(USER, '«send("report", {\n  retries: 3,\n  timeout: 500,\n});»', TOTAL),
  ],
  [
    "a formatter joins lines",
    "changed",
    file(USER, "send(\n  report,\n«  options,»\n  callback\n);"),
    file(USER, "«send(report, options, callback);»"),
  ],
  ["a formatter drops semicolons", "changed", file(USER, NULL, INVOICE), file(USER, NULL, INVOICE).replaceAll(";", "")],
  ["an operator changed", "changed", file(USER, SUM), file(USER, SUM.replace("*", "+"))],
  ["a variable renamed", "changed", file(USER, SUM), file(USER, SUM.replace(/\bitem\b/g, "product"))],
  ["a line that grew", "changed", "a\n«b()»\nc", "a\n«b().d»\nc"],
  ["lines with a blank one last", "exact", "if (a) {\n«b();\n»\n}", "if (a) {\n«  b();\n»\n}"],
  [
    "lines added inside",
    "changed",
    file(USER, `«${TOTAL}»`),
    file(USER, `«${TOTAL.replace("  return", `${"  log(sum);\n".repeat(12)}  return`)}»`),
  ],
  ["a moved function", "exact", file(SUM, USER, ORDER), file(USER, ORDER, SUM)],
  [
    "a moved and edited function",
    "changed",
    file(`«${TOTAL}»`, USER, ORDER),
    file(USER, ORDER, `«${TOTAL.replace("count", "quantity")}»`),
  ],
  ["a function deleted among its like", "orphaned", file(USER, `«${ORDER}»`, INVOICE), file(USER, INVOICE)],
  [
    "a line deleted among its like",
    "orphaned",
    'start();\n«app.use("/users", usersRouter);»\napp.use("/orders", ordersRouter);\nlisten();',
    'start();\napp.use("/orders", ordersRouter);\nlisten();',
  ],
  ["a line replaced by another", "changed", file(USER, SUM), file(USER, SUM.replace(/sum \+=.*;/, "audit(this);"))],

  ["return null, shifted", "exact", file(USER, NULL, INVOICE), file(TOTAL, USER, NULL, INVOICE)],
  ["return null, its function moved", "exact", file(USER, NULL, INVOICE), file(INVOICE, USER, TOTAL, NULL)],
  [
    "return null, a line put before it",
    "exact",
    file(USER, NULL, INVOICE),
    file(USER, NULL.replace("«", "    warn();\n«"), INVOICE),
  ],
  ["return null, its function deleted", "orphaned", file(USER, NULL, INVOICE), file(USER, INVOICE)],
  [
    "return null, its check deleted",
    "orphaned",
    file(USER, NULL, INVOICE),
    file(USER, ORDER.replace(/ {2}if[^}]*}\n/, ""), INVOICE),
  ],
  ["return null, edited", "changed", file(USER, NULL, INVOICE), file(USER, NULL.replace("null", "undefined"), INVOICE)],
  [
    "return null, replaced",
    "changed",
    file(USER, NULL, INVOICE),
    file(USER, NULL.replace("return null;", "throw new Missing(number);"), INVOICE),
  ],
  ["a brace, shifted", "exact", file(USER, BRACE, INVOICE), file(TOTAL, USER, BRACE, INVOICE)],
  ["a brace, its function moved", "exact", file(USER, BRACE, INVOICE), file(BRACE, USER, INVOICE)],
  ["a brace, a function put after it", "exact", file(USER, BRACE, INVOICE), file(USER, BRACE, TOTAL, INVOICE)],
  ["a brace, its function deleted", "orphaned", file(USER, BRACE, INVOICE), file(USER, INVOICE)],
  [
    "an inner brace, its block unwrapped",
    "orphaned",
    "function run() {\n  if (ready) {\n    start(engine);\n«  }»\n}\n\nrun(everything);",
    "function run() {\n  start(engine);\n}\n\nrun(everything);",
  ],
  ["a quote in code", "exact", file(USER, on(ORDER, "null")), file(INVOICE, on(ORDER, "null"), USER), { lines: false }],
];

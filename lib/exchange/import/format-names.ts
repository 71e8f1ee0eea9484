// Apart from the importers, which help must not load.
export const IMPORT_FORMATS = [
  "w3c",
  "hypothesis",
  "rw",
  "review-annotations",
  "rp1",
  "opentasks",
  "md-comments",
  "mrsf",
  "git-appraise",
] as const;

export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export const blocks = (...parts) => `${parts.join("\n\n")}\n`;
export const INTRO = "The uploader sends each file to the archive in chunks of one megabyte.";
export const OUTRO = "Progress is written to standard error, so that scripts can ignore it.";
export const page = (...middle) => blocks("# Uploading", INTRO, ...middle, OUTRO);

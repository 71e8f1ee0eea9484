/** Made by scripts/build/web.js from KaTeX's style sheet. */
declare module "katex-fonts" {
  const fonts: { family: string; style: string; weight: string; bytes: Uint8Array<ArrayBuffer> }[];
  export default fonts;
}

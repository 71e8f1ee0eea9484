// Scripts to run in the page. They are strings because the benchmarks are compiled without the browser's types.

/** Gives the time at which an element has first been drawn. A timer that is set in a frame fires once that frame has been. */
export function untilDrawn(selector: string): string {
  return `new Promise((resolve) => {
    const look = () => (document.querySelector("${selector}") ? setTimeout(() => resolve(performance.now())) : requestAnimationFrame(look));
    requestAnimationFrame(look);
  })`;
}

export interface Frame {
  milliseconds: number;
  /** A file in view had not been read yet. */
  isWaiting: boolean;
}

/** Scrolls down by some pixels at each frame until the page or the count ends, and gives each `Frame`. */
export function scrollFrames(pixels: number, most: number): string {
  return `new Promise((resolve) => {
    const frames = [];
    let last;
    const step = (now) => {
      const isWaiting = document.elementFromPoint(innerWidth / 2, innerHeight / 2)?.matches(".loading") ?? false;
      if (last !== undefined) frames.push({ milliseconds: now - last, isWaiting });
      last = now;
      const before = scrollY;
      scrollBy(0, ${pixels});
      if (frames.length < ${most} && scrollY > before) requestAnimationFrame(step);
      else resolve(frames);
    };
    requestAnimationFrame(step);
  })`;
}

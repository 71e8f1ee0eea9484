/** For a source that keeps no times. Unlike the present, it is the same in every clone. */
export const NO_TIME = new Date(0).toISOString();

/** Boxes in a chunk on hardware. A larger one takes fewer dispatches, but more of its pairs are compared for nothing. */
export const HARDWARE_CHUNK = 512;
/** The same on a software adapter, which has no threads to spare. */
export const SOFTWARE_CHUNK = 256;
/** The most kept boxes that one thread compares its own with. It bounds the thread's loops. */
export const MOST_COMPARISONS = 4096;
